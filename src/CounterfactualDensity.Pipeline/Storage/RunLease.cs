using System.Diagnostics;

namespace CounterfactualDensity.Pipeline.Storage;

/// <summary>
/// Tells pruning what a live run needs. A run writes its lease and then looks for a round of pruning; a round marks
/// itself and then reads the leases. So either the round sees the lease, or the run waits for the round before it looks
/// at the store.
/// </summary>
internal sealed class RunLease(IStore store, string name, string dataHash)
{
    /// <summary>An embedded run may be killed, so its lease lapses unless it is renewed.</summary>
    public const string LocalFolder = "leases/local";

    /// <summary>
    /// A cluster run is live until it ends, even with no coordinator up. This folder lists those runs by id.
    /// </summary>
    public const string ClusterFolder = "leases/cluster";

    public const string RoundsFolder = "pruning";

    /// <summary>How long an embedded run's lease outlives its last renewal.</summary>
    public static readonly TimeSpan Term = TimeSpan.FromMinutes(5);

    /// <summary>
    /// A round starts no deletion after this long, and a mark several times as old is that of a dead process.
    /// </summary>
    public static readonly TimeSpan LongestRound = TimeSpan.FromSeconds(5);

    private readonly Lock _gate = new();
    private byte[]? _held;

    /// <summary>The leases of all live runs. One that cannot be understood is null.</summary>
    public static List<LeaseTerms?> Live(IStore store, DateTimeOffset now) =>
        [.. Embedded(store, now), .. TermsOf(store, store.List(ClusterFolder))];

    /// <summary>The leases of live runs of <c>cfdensity run</c>.</summary>
    public static List<LeaseTerms?> Embedded(IStore store, DateTimeOffset now) =>
        TermsOf(store, store.List(LocalFolder).Where(lease => now - lease.Modified <= Term));

    /// <summary>
    /// From its return until the release, pruning removes neither these artifacts nor the run's data.
    /// </summary>
    /// <param name="keys">Null holds every artifact.</param>
    public void Hold(IReadOnlyList<ContentKey>? keys)
    {
        lock (_gate)
        {
            _held = new LeaseTerms(dataHash, keys).ToBytes();
            store.Write(name, _held);
        }

        var started = Stopwatch.GetTimestamp();
        foreach (var round in store.List(RoundsFolder).ToList())
        {
            if (DateTimeOffset.UtcNow - round.Modified > Term)
                continue;
            while (store.Exists(round.Name) && Stopwatch.GetElapsedTime(started) < 6 * LongestRound)
                Thread.Sleep(100);
        }
    }

    public void Renew()
    {
        lock (_gate)
        {
            if (_held is not null)
                store.Write(name, _held);
        }
    }

    public void Release()
    {
        lock (_gate)
        {
            _held = null;
            store.Delete(name);
        }
    }

    private static List<LeaseTerms?> TermsOf(IStore store, IEnumerable<StoredItem> leases) =>
        [
            .. leases
                .Select(lease => store.Read(lease.Name))
                .OfType<StoredContent>()
                .Select(content => LeaseTerms.Parse(content.Bytes)),
        ];
}
