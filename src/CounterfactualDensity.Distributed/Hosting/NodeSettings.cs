using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Hosting;

internal enum LogFormat
{
    Text,
    Json,
}

internal sealed record NodeSettings(BrokerAddress Broker, IStore Store, Planner Planner)
{
    public LogFormat LogFormat { get; init; }

    public long CacheBytes { get; init; } = ValueCache.DefaultCapacity;
}
