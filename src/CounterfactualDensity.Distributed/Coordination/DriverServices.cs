using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using Microsoft.Extensions.Logging;

namespace CounterfactualDensity.Distributed.Coordination;

/// <summary>What every driver is given.</summary>
internal sealed record DriverServices(
    RunBook Book,
    ArtifactStore Artifacts,
    Lineage Lineage,
    ValueCache Cache,
    Planner Planner,
    Fleet Fleet,
    ILogger<RunDriver> Log
)
{
    public TimeProvider Clock => Fleet.Clock;

    public MemoryGuard Memory { get; } = new(Cache);

    /// <summary>Reading artifacts mostly waits for the store.</summary>
    public int AggregationThreads { get; init; } = Math.Clamp(2 * Environment.ProcessorCount, 4, 16);
}
