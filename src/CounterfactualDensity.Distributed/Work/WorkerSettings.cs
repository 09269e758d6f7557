using CounterfactualDensity.Distributed.Hosting;

namespace CounterfactualDensity.Distributed.Work;

internal sealed record WorkerSettings(NodeSettings Node, int Slots)
{
    public const int DefaultDrainSeconds = 60;

    /// <summary>How long running tasks may take to finish after SIGTERM.</summary>
    public TimeSpan Drain { get; init; } = TimeSpan.FromSeconds(DefaultDrainSeconds);

    /// <summary>Where to answer health probes; nowhere by default.</summary>
    public IReadOnlyList<string> HealthUrls { get; init; } = [];
}
