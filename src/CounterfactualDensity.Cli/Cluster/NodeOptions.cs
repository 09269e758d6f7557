using System.CommandLine;
using CounterfactualDensity.Cli.Options;
using CounterfactualDensity.Distributed.Hosting;
using CounterfactualDensity.Distributed.Locations;
using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Running;

namespace CounterfactualDensity.Cli.Cluster;

/// <summary>The flags that a coordinator and a worker share.</summary>
internal sealed class NodeOptions
{
    private readonly Setting _broker = new(
        "--broker",
        "URL",
        "RabbitMQ, as amqp://USER:PASSWORD@HOST:PORT/VHOST or amqps://..."
    );
    private readonly Setting _authorities = new(
        "--broker-ca",
        "FILE",
        "A PEM file of the authorities that an amqps broker is checked against, in place of the system's."
    );
    private readonly Setting _store = StoreSetting();
    private readonly Setting _cache = new(
        "--cache-mb",
        "N",
        "Memory for cached columns, models and sums; 256 unless given."
    );
    private readonly Setting _logFormat = new("--log-format", "FORMAT", "text, the default, or json.");

    public NodeOptions(Command command)
    {
        foreach (var option in new[] { _broker, _authorities, _store, _cache, _logFormat })
            command.Add(option);
    }

    public static Setting StoreSetting() =>
        new("--store", "STORE", "A folder, an Azure Storage connection string, or a container URL.");

    public NodeSettings Read(ParseResult parsed, Planner planner)
    {
        var broker = new BrokerAddress(_broker.RequiredText(parsed), _authorities.Text(parsed));
        var cacheBytes = (long)_cache.Number(parsed, (int)(ValueCache.DefaultCapacity >> 20), most: 1 << 20) << 20;
        var format = _logFormat.Text(parsed) switch
        {
            null or "text" => LogFormat.Text,
            "json" => LogFormat.Json,
            _ => throw _logFormat.Invalid("text or json"),
        };
        return new NodeSettings(broker, Stores.Open(_store.RequiredText(parsed)), planner)
        {
            CacheBytes = cacheBytes,
            LogFormat = format,
        };
    }
}
