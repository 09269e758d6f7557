namespace CounterfactualDensity.Benchmarks.Simulator;

/// <summary>The store and the broker, as a simulated cluster meets them.</summary>
/// <param name="Latency">Seconds for a request that moves nothing.</param>
/// <param name="Bandwidth">Bytes a second, for one request.</param>
/// <param name="TotalRequests">With <paramref name="TotalBandwidth"/>, what the store serves in a second.</param>
/// <param name="MessageDelay">Seconds from one process to another.</param>
/// <param name="MessageSeconds">How long each message keeps the coordinator from all else.</param>
internal sealed record Network(
    double Latency,
    double Bandwidth,
    double TotalRequests,
    double TotalBandwidth,
    double MessageDelay,
    double MessageSeconds
)
{
    /// <summary>Assumed for a cloud's blob storage in the cluster's own region.</summary>
    public static Network Cloud(double messageSeconds) => new(0.01, 100e6, 20_000, 3e9, 0.002, messageSeconds);

    /// <summary>The emulator serves one request at a time.</summary>
    public static Network Emulator(double latency, double bandwidth, double messageSeconds) =>
        new(latency, bandwidth, 1 / latency, bandwidth, 0.002, messageSeconds);
}
