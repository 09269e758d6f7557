using System.Collections;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Observability;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Storage;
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

/// <summary>What a coordinator and a worker have in common.</summary>
internal static class NodeHost
{
    /// <summary>An empty builder, so that no settings file or ASPNETCORE variable can make it listen anywhere else.</summary>
    public static WebApplicationBuilder WebBuilder(IReadOnlyList<string> urls)
    {
        foreach (var url in urls)
            HostOf(url);
        var builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory }
        );
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel => kestrel.AddServerHeader = false)
            .UseUrls([.. urls]);
        builder.Services.AddRouting();
        return builder;
    }

    /// <summary>The host in an address to listen on.</summary>
    public static string HostOf(string url)
    {
        try
        {
            if (
                BindingAddress.Parse(url) is { Scheme: "http", PathBase: "", Port: >= 0 and <= ushort.MaxValue } address
            )
                return address.Host;
        }
        catch (FormatException) { }

        throw new InputException(
            $"Cannot listen on {url}. Give an address like http://127.0.0.1:8080; for https, put an ingress or a proxy in front."
        );
    }

    public static void Configure(
        IHostApplicationBuilder builder,
        NodeSettings settings,
        string service,
        TimeSpan shutdown
    )
    {
        // Calls to the store block, and the broker's heartbeats must not wait behind them for a thread.
        ThreadPool.SetMinThreads(Math.Max(32, Environment.ProcessorCount), 1);
        builder.Configuration.AddInMemoryCollection(
            Environment
                .GetEnvironmentVariables()
                .Cast<DictionaryEntry>()
                .Select(variable => KeyValuePair.Create((string)variable.Key, (string?)variable.Value))
                .Where(variable => variable.Key.StartsWith("OTEL_", StringComparison.Ordinal))
        );
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = shutdown);
        builder
            .Services.AddSingleton(settings.Broker)
            .AddSingleton(settings.Store)
            .AddSingleton(settings.Planner)
            .AddSingleton(new ValueCache(settings.CacheBytes));
        builder.Services.AddSingleton<ArtifactStore>().AddSingleton<Uploads>().AddSingleton<RunBook>();
        AddLogs(builder.Logging, settings.LogFormat);
        Telemetry.Export(builder, service);
    }

    /// <summary>A background service that others can also ask for.</summary>
    public static IServiceCollection AddSingletonService<T>(this IServiceCollection services)
        where T : class, IHostedService =>
        services.AddSingleton<T>().AddHostedService(provider => provider.GetRequiredService<T>());

    public static void MapHealth(this IEndpointRouteBuilder routes)
    {
        var health = routes.MapGroup("/health").AllowAnonymous().WithTags("Health");
        health.MapGet("live", () => TypedResults.Text("live")).WithSummary("Whether the process answers.");
        health
            .MapGet("ready", (Bus bus, IStore store) =>
                Obstacle(bus, store) is { } obstacle
                    ? TypedResults.Text(obstacle, statusCode: 503)
                    : TypedResults.Text("ready")
            )
            .WithSummary("Whether the broker and the store can be reached.");
    }

    private static string? Obstacle(Bus bus, IStore store)
    {
        if (!bus.IsConnected)
            return "the broker cannot be reached";
        try
        {
            store.Exists("health");
            return null;
        }
        catch (IOException)
        {
            return "the store cannot be reached";
        }
    }

    private static void AddLogs(ILoggingBuilder logging, LogFormat format)
    {
        static void Stamp(ConsoleFormatterOptions options) =>
            (options.TimestampFormat, options.UseUtcTimestamp) = ("yyyy-MM-ddTHH:mm:ss.fffZ", true);

        logging
            .AddFilter("Microsoft", LogLevel.Warning)
            .AddFilter("MassTransit", LogLevel.Warning)
            .AddFilter("Microsoft.Hosting.Lifetime", LogLevel.Information);
        // A failure to start reaches the user as the command's error, without a stack trace.
        logging.AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.Critical);
        logging.AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        if (format == LogFormat.Json)
            logging.AddJsonConsole(Stamp);
        else
            logging.AddSimpleConsole(console =>
            {
                Stamp(console);
                console.TimestampFormat += " ";
                console.SingleLine = true;
            });
    }
}
