using System.Diagnostics;

namespace CounterfactualDensity.Pipeline.Storage;

/// <param name="Kept">Old items that stay because a live run needs them.</param>
/// <param name="MetUnplannedRun">
/// Whether a live run had not yet been planned, so that any artifact might have been one of its own.
/// </param>
internal sealed record PruneReport(int Artifacts, int Uploads, long Bytes, int Kept, bool MetUnplannedRun)
{
    /// <summary>What should have gone, and did not.</summary>
    public IReadOnlyList<Leftover> Left { get; init; } = [];
}

/// <summary>
/// Removes old artifacts and uploads that no live run holds by a <see cref="RunLease"/>. Results and schedules stay.
/// </summary>
internal sealed class Pruning
{
    /// <summary>Each item's name is the hash of the data, with or without an extension.</summary>
    public const string UploadsFolder = "uploads";

    /// <summary>owners/HASH/TEAM says that a team holds an upload.</summary>
    public const string OwnersFolder = "owners";

    private static readonly string[] LitterFolders =
    [
        RunLease.LocalFolder,
        RunLease.RoundsFolder,
        FolderStore.StagingFolder,
    ];

    private readonly IStore _store;
    private readonly DateTimeOffset _now;
    private readonly bool _isDryRun;
    private readonly Removal _removal;
    private PruneReport _report = new(0, 0, 0, 0, false);

    private Pruning(IStore store, DateTimeOffset now, bool isDryRun)
    {
        _store = store;
        _now = now;
        _isDryRun = isDryRun;
        _removal = new Removal(store);
    }

    public static PruneReport Run(IStore store, TimeSpan olderThan, DateTimeOffset now, bool dryRun = false) =>
        new Pruning(store, now, dryRun).Prune(olderThan);

    public static string HashOfUpload(StoredItem upload) => Path.GetFileNameWithoutExtension(upload.Name);

    private PruneReport Prune(TimeSpan age)
    {
        var old = new Queue<StoredItem>([.. Older(ArtifactStore.Folder, age), .. Older(UploadsFolder, age)]);
        while (old.Count > 0)
            Round(old);
        if (_isDryRun)
            return _report;

        RemoveSpentRecords(age);
        // What killed processes left behind.
        _removal.TryDeleteAll(LitterFolders.SelectMany(folder => Older(folder, TimeSpan.FromDays(1))));
        return _removal.Left is { Count: > 0 } left ? _report with { Left = left } : _report;
    }

    private IEnumerable<StoredItem> Older(string folder, TimeSpan age) =>
        _store.List(folder).Where(item => _now - item.Modified > age);

    /// <summary>Rounds are short, since a run that starts during one waits for its end.</summary>
    private void Round(Queue<StoredItem> old)
    {
        var mark = $"{RunLease.RoundsFolder}/{Guid.NewGuid():N}";
        _store.Write(mark, [1]);
        try
        {
            var leases = RunLease.Live(_store, _now);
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
                var holdsAll = isArtifact ? holdsAllArtifacts : holdsAllData;
                if (holdsAll || held.Contains(Path.GetFileNameWithoutExtension(item.Name)))
                    Keep(holdsAllArtifacts);
                else
                    Remove(item, isArtifact);
            }
        }
        finally
        {
            _removal.TryDelete(mark);
        }
    }

    private void Keep(bool isForUnplannedRun) =>
        _report = _report with
        {
            Kept = _report.Kept + 1,
            MetUnplannedRun = _report.MetUnplannedRun || isForUnplannedRun,
        };

    private void Remove(StoredItem item, bool isArtifact)
    {
        if (!_isDryRun && !_removal.TryDelete(item.Name))
            return;
        _report = _report with
        {
            Artifacts = _report.Artifacts + (isArtifact ? 1 : 0),
            Uploads = _report.Uploads + (isArtifact ? 0 : 1),
            Bytes = _report.Bytes + item.Length,
        };
    }

    /// <summary>A data set keeps its lineage and its owners for as long as the store holds any of its rows.</summary>
    private void RemoveSpentRecords(TimeSpan age)
    {
        var owners = Older(OwnersFolder, age).ToList();
        var inUse = RunLease.Live(_store, _now).Select(lease => lease?.DataHash).ToHashSet();
        var artifacts = _store.List(ArtifactStore.Folder).Select(item => item.Name).ToHashSet();
        var lineage = new Lineage(_store);
        _removal.TryDeleteAll(
            Older(Lineage.Folder, age)
                .Where(plan => !inUse.Contains(Lineage.HashIn(plan.Name)))
                .Where(plan => !lineage.KeysOf(plan).Select(ArtifactStore.NameOf).Any(artifacts.Contains))
        );

        inUse.UnionWith(lineage.Plans().Select(plan => Lineage.HashIn(plan.Name)));
        inUse.UnionWith(_store.List(UploadsFolder).Select(HashOfUpload));
        _removal.TryDeleteAll(owners.Where(owner => !inUse.Contains(Lineage.HashIn(owner.Name))));
    }
}
