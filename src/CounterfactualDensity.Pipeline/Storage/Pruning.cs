using System.Diagnostics;

namespace CounterfactualDensity.Pipeline.Storage;

/// <param name="Kept">Old items that stay because a live run needs them.</param>
/// <param name="MetUnplannedRun">
/// Whether a live run had not yet been planned, so that any artifact might have been one of its own.
/// </param>
internal sealed record PruneReport(int Artifacts, int Uploads, long Bytes, int Kept, bool MetUnplannedRun);

/// <summary>
/// Removes old artifacts and uploads that no live run holds by a <see cref="RunLease"/>. Results and schedules stay.
/// </summary>
internal static class Pruning
{
    /// <summary>Each item's name is the hash of the data, with or without an extension.</summary>
    public const string UploadsFolder = "uploads";

    public static PruneReport Run(IStore store, TimeSpan olderThan, DateTimeOffset now, bool dryRun = false)
    {
        var old = new Queue<StoredItem>(
            store
                .List(ArtifactStore.Folder)
                .Concat(store.List(UploadsFolder))
                .Where(item => now - item.Modified > olderThan)
        );
        var report = new PruneReport(0, 0, 0, 0, false);
        while (old.Count > 0)
            report = Round(store, old, now, dryRun, report);
        if (dryRun)
            return report;

        // What killed processes left behind.
        foreach (
            var item in new[] { RunLease.LocalFolder, RunLease.RoundsFolder, FolderStore.StagingFolder }
                .SelectMany(store.List)
                .ToList()
        )
        {
            if (now - item.Modified > TimeSpan.FromDays(1))
                store.Delete(item.Name);
        }

        return report;
    }

    /// <summary>Rounds are short, since a run that starts during one waits for its end.</summary>
    private static PruneReport Round(
        IStore store,
        Queue<StoredItem> old,
        DateTimeOffset now,
        bool dryRun,
        PruneReport report
    )
    {
        var mark = $"{RunLease.RoundsFolder}/{Guid.NewGuid():N}";
        store.Write(mark, [1]);
        try
        {
            var leases = LiveLeases(store, now);
            var holdsAllArtifacts = leases.Exists(lease => lease?.Keys is null);
            var holdsAllData = leases.Contains(null);
            var held = leases
                .OfType<LeaseTerms>()
                .SelectMany(lease => (lease.Keys ?? []).Select(key => key.ToString()).Append(lease.DataHash))
                .ToHashSet();
            var started = Stopwatch.GetTimestamp();
            while (Stopwatch.GetElapsedTime(started) < RunLease.LongestRound && old.TryDequeue(out var item))
            {
                var isArtifact = item.Name.StartsWith(ArtifactStore.Folder, StringComparison.Ordinal);
                if (
                    (isArtifact ? holdsAllArtifacts : holdsAllData)
                    || held.Contains(Path.GetFileNameWithoutExtension(item.Name))
                )
                {
                    report = report with
                    {
                        Kept = report.Kept + 1,
                        MetUnplannedRun = report.MetUnplannedRun || holdsAllArtifacts,
                    };
                    continue;
                }

                if (!dryRun)
                    store.Delete(item.Name);
                report = isArtifact
                    ? report with
                    {
                        Artifacts = report.Artifacts + 1,
                    }
                    : report with
                    {
                        Uploads = report.Uploads + 1,
                    };
                report = report with { Bytes = report.Bytes + item.Length };
            }

            return report;
        }
        finally
        {
            store.Delete(mark);
        }
    }

    /// <summary>A lease that cannot be understood is null, and holds everything.</summary>
    private static List<LeaseTerms?> LiveLeases(IStore store, DateTimeOffset now) =>
        [
            .. store
                .List(RunLease.LocalFolder)
                .Where(lease => now - lease.Modified <= RunLease.Term)
                .Concat(store.List(RunLease.ClusterFolder))
                .Select(lease => store.Read(lease.Name))
                .OfType<StoredContent>()
                .Select(content => LeaseTerms.Parse(content.Bytes)),
        ];
}
