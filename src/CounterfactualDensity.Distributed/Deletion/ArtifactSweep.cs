using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Deletion;

/// <summary>
/// Removes what was computed from some data sets, by keeping only what is known to come from others. That also takes
/// what no lineage names: the columns of a reading that failed, and artifacts from before lineage was kept. Losing an
/// artifact costs only time, since a run computes again whatever it finds missing.
/// </summary>
internal static class ArtifactSweep
{
    private static readonly TimeSpan Abandoned = TimeSpan.FromMinutes(1);

    /// <summary>False if any artifact is left that should have gone.</summary>
    public static bool TryRun(IStore store, IReadOnlySet<string> erased, DateTimeOffset now, Removal removal)
    {
        // Listed first, so that whatever another run writes from now on is safe.
        var artifacts = store.List(ArtifactStore.Folder).ToList();
        var results = store.List(RunBook.ResultsFolder).ToList();

        var lineage = new Lineage(store);
        var plans = lineage.Plans().ToLookup(plan => erased.Contains(Lineage.HashIn(plan.Name)));
        var leased = RunLease
            .Live(store, now)
            .OfType<LeaseTerms>()
            .Where(lease => !erased.Contains(lease.DataHash))
            .SelectMany(lease => lease.Keys ?? []);
        var indexes = new Uploads(store).List().Select(Pruning.HashOfUpload).Except(erased).Select(UploadShares.KeyOf);
        var kept = plans[false]
            .SelectMany(lineage.KeysOf)
            .Concat(leased)
            .Concat(indexes)
            .Select(ArtifactStore.NameOf)
            .ToHashSet();
        var isSwept =
            removal.TryDeleteAll(artifacts.Where(artifact => !kept.Contains(artifact.Name)))
            && removal.TryDeleteAll(plans[true]);

        // What a process was writing to a folder store when it was killed.
        removal.TryDeleteAll(store.List(FolderStore.StagingFolder).Where(file => now - file.Modified > Abandoned));

        // Files that a stalled coordinator wrote for a run that is gone.
        var runs = store.List(RunBook.StatusFolder).Select(record => StoreName.Leaf(record.Name)).ToHashSet();
        removal.TryDeleteAll(results.Where(file => !runs.Contains(file.Name.Split('/')[1])));
        return isSwept;
    }
}
