using CounterfactualDensity.Distributed.Api;
using CounterfactualDensity.Distributed.Hosting;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Schedules;

namespace CounterfactualDensity.Distributed.Server;

internal sealed record CoordinatorSettings(NodeSettings Node, ApiKeys Keys)
{
    public const string DefaultUrl = "http://127.0.0.1:8080";
    public const int DefaultUploadMegabytes = 4096;
    public const int DefaultMostInFlight = 4096;

    /// <summary>The limit for the body of any request but an upload.</summary>
    public const int MostRequestBytes = 1 << 20;

    public IReadOnlyList<string> Urls { get; init; } = [DefaultUrl];

    public IReadOnlyList<DataLocation> DataLocations { get; init; } = [];

    /// <summary>The limit for an upload, and for a snapshot of a data location.</summary>
    public long MostUploadBytes { get; init; } = (long)DefaultUploadMegabytes << 20;

    /// <summary>The most batches queued or running, however many workers attach.</summary>
    public int MostInFlight { get; init; } = DefaultMostInFlight;

    /// <summary>A study with a lower <c>minimum_cell</c> runs with this one.</summary>
    public int MinimumCellFloor { get; init; }

    /// <summary>How long runs and uploads are kept; null for ever.</summary>
    public TimeSpan? Retention { get; init; }

    public Webhook? Webhook { get; init; }
}
