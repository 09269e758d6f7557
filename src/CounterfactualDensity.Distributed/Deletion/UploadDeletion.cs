using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Deletion;

/// <summary>What went with an upload. It is the same whether or not another team holds the same bytes.</summary>
/// <param name="Runs">The ids of the deleted runs.</param>
internal sealed record DeletedUpload(string Hash, IReadOnlyList<string> Runs);

/// <summary>
/// Deletes data with all that was computed from it. A team loses its runs and its hold; the bytes and the artifacts go
/// with the last hold. Holds are deleted last, so a deletion that fails stays on the list and can be repeated.
/// </summary>
internal sealed class UploadDeletion(
    IStore store,
    UploadOwners owners,
    RunBook book,
    RunCatalog catalog,
    RunDeletion runs,
    ScheduleStore schedules,
    TimeProvider clock
)
{
    /// <summary>Null if none of these teams holds the data or has a run on it.</summary>
    /// <exception cref="ConflictException">A live run uses it.</exception>
    /// <exception cref="IOException">Something is left.</exception>
    public DeletedUpload? Delete(string hash, Predicate<string> teams)
    {
        if (!Uploads.IsHash(hash))
            return null;
        var holds = owners.Of(hash).Where(held => teams(held.Team)).ToList();
        var removal = new Removal(store);
        var deleted = DeleteRuns(hash, holds, teams, removal);
        if (holds.Count == 0 && deleted.Count == 0)
            return null;
        Release([hash], holds, removal);
        removal.ThrowIfAnyLeft();
        return new DeletedUpload(hash, deleted);
    }

    /// <summary>Deletes those that no run uses, with one sweep for them all, and returns those that are gone.</summary>
    public IReadOnlyList<Ownership> DeleteUnused(IEnumerable<Ownership> candidates, Removal removal)
    {
        var marked = Unused([.. candidates]);
        Mark(marked);
        var unused = Unused(marked);
        foreach (var held in marked.Except(unused))
            owners.Save(held);
        return unused.Count == 0 ? unused : Release(unused.Select(held => held.Hash), unused, removal);
    }

    private List<Ownership> Unused(List<Ownership> holds)
    {
        if (holds.Count == 0)
            return holds;
        var used = catalog.All().Select(run => (run.Upload, run.Team)).ToHashSet();
        var embedded = EmbeddedData();
        return holds.FindAll(held => !used.Contains((held.Hash, held.Team)) && !embedded.Contains(held.Hash));
    }

    private HashSet<string?> EmbeddedData() =>
        [.. RunLease.Embedded(store, clock.GetUtcNow()).Select(lease => lease?.DataHash)];

    /// <summary>
    /// A run starts and then looks for the mark. So either it is refused, or a look after this finds it.
    /// </summary>
    private void Mark(List<Ownership> holds) => holds.ForEach(held => owners.Save(held with { IsBeingDeleted = true }));

    private List<string> DeleteRuns(string hash, List<Ownership> holds, Predicate<string> teams, Removal removal)
    {
        // Once before the mark too, so that a deletion which is refused turns no submission away.
        EndedRunsOn(hash, holds, teams);
        Mark(holds);
        try
        {
            var (ended, scheduled) = EndedRunsOn(hash, holds, teams);
            runs.Delete(ended, scheduled, removal);
            // A schedule keeps its own copy of some results, which may have outlived their run's record.
            foreach (var schedule in scheduled)
            {
                foreach (var kept in schedule.Kept.Where(kept => kept.DataHash == hash))
                    schedules.Erase(schedule, kept.Number);
            }

            return ended.ConvertAll(run => run.Id);
        }
        catch (ConflictException)
        {
            holds.ForEach(owners.Save);
            throw;
        }
    }

    private (List<RunStatus> Runs, IReadOnlyList<StoredSchedule> Schedules) EndedRunsOn(
        string hash,
        List<Ownership> holds,
        Predicate<string> teams
    )
    {
        var scheduled = runs.SchedulesOf(teams);
        if (scheduled.FirstOrDefault(schedule => schedule.Current?.DataHash == hash) is { } firing)
            throw RunDeletion.StillLive(firing.RunOf(firing.Current!.Number));
        var entries = catalog.All().Where(run => run.Upload == hash && teams(run.Team));
        var found = entries.Select(run => book.Find(run.Id)).OfType<RunStatus>().ToList();
        if (found.Find(run => !run.HasEnded) is { } live)
            throw RunDeletion.StillLive(live.Id);
        if (holds.Count > 0 && EmbeddedData().Contains(hash))
        {
            throw new ConflictException(
                "A cfdensity run on this store is analysing the data, so nothing was deleted. Wait for its end."
            );
        }

        return (found, scheduled);
    }

    /// <summary>Returns the holds that are gone.</summary>
    private List<Ownership> Release(IEnumerable<string> hashes, List<Ownership> holds, Removal removal)
    {
        var leaving = holds.Select(held => (held.Hash, held.Team)).ToHashSet();
        bool Leaves(Ownership held) => held.IsBeingDeleted || leaving.Contains((held.Hash, held.Team));
        var erased = hashes.Where(hash => owners.Of(hash).All(Leaves)).ToHashSet();
        var stuck = new HashSet<string>();
        foreach (var hash in erased)
        {
            if (!Uploads.TryDelete(hash, removal))
                stuck.Add(hash);
        }

        // What the sweep leaves might come from any of them.
        if (erased.Count > 0 && !ArtifactSweep.TryRun(store, erased, clock.GetUtcNow(), removal))
            stuck.UnionWith(erased);
        stuck.UnionWith(catalog.All().Where(run => leaving.Contains((run.Upload, run.Team))).Select(run => run.Upload));
        var released = new List<Ownership>();
        foreach (var held in holds.Where(held => !stuck.Contains(held.Hash)))
        {
            if (UploadOwners.TryDelete(held, removal))
                released.Add(held);
        }

        return released;
    }
}
