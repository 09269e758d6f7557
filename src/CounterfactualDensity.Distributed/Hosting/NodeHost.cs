using System.Collections;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Observability;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace CounterfactualDensity.Distributed.Hosting;

/// <summary>What a coordinator and a worker have in common.</summary>
internal static class NodeHost
{
    /// <summary>
    /// An empty builder, so that no settings file or ASPNETCORE variable can make it listen anywhere else.
    /// </summary>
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
            $"Cannot listen on {url}. Give an address like http://127.0.0.1:8080; "
                + "for https, put an ingress or a proxy in front."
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
            .AddSingleton(TimeProvider.System)
            .AddSingleton<StoreCheck>()
            .AddSingleton(new ValueCache(settings.CacheBytes));
        builder.Services.AddSingleton<ArtifactStore>().AddSingleton<Uploads>().AddSingleton<RunBook>();
        ConsoleLogs.Add(builder.Logging, settings.LogFormat);
        OtlpExport.Add(builder, service);
    }

    /// <summary>A background service that others can also ask for.</summary>
    public static IServiceCollection AddSingletonService<T>(this IServiceCollection services)
        where T : class, IHostedService =>
        services.AddSingleton<T>().AddHostedService(provider => provider.GetRequiredService<T>());
}
