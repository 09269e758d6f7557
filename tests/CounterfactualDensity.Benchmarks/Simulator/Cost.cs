using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Benchmarks.Simulator;

/// <summary>What a task, or the loading of a cached value, was measured to take.</summary>
internal sealed class Cost
{
    /// <summary>Of computing, without the store's time and that of the <see cref="Cached"/> values.</summary>
    public double Seconds { get; set; }

    /// <summary>The bytes of each request to the store. Those of one list overlap.</summary>
    public List<List<long>> Requests { get; } = [];

    /// <summary>The values that it takes from the process's cache. A worker pays for each the first time.</summary>
    public HashSet<ContentKey> Cached { get; } = [];

    /// <summary>Those of the <see cref="Cached"/> values whose requests overlap.</summary>
    public HashSet<ContentKey> CachedAtOnce { get; } = [];

    /// <summary>The names of the items that it creates.</summary>
    public List<string> Written { get; } = [];
}
