using System.Collections;
using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;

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
