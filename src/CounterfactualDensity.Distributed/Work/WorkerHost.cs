using CounterfactualDensity.Distributed.Hosting;
using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Observability;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace CounterfactualDensity.Distributed.Work;

/// <summary>The worker process.</summary>
internal static class WorkerHost
{
    public static IHost Build(WorkerSettings settings)
    {
        if (settings.HealthUrls.Count == 0)
        {
            var plain = Host.CreateEmptyApplicationBuilder(
                new HostApplicationBuilderSettings { ContentRootPath = AppContext.BaseDirectory }
            );
            Configure(plain, settings);
            return plain.Build();
        }

        var web = NodeHost.WebBuilder(settings.HealthUrls);
        Configure(web, settings);
        var app = web.Build();
        app.MapHealth(needsBroker: true);
        return app;
    }

    private static void Configure(IHostApplicationBuilder builder, WorkerSettings settings)
    {
        NodeHost.Configure(
            builder,
            settings.Node,
            "cfdensity-worker",
            shutdown: settings.Drain + TimeSpan.FromSeconds(10)
        );
        builder
            .Services.AddSingleton(settings)
            .AddSingleton<BatchRunner>()
            .AddSingleton<BatchHandler>()
            .AddSingleton<OpenRuns>()
            .AddSingleton<IComputeSlots>(new ComputeSlots(settings.Slots))
            .AddSingleton(provider => new Announcer(
                Telemetry.InstanceName,
                settings.Slots,
                provider.GetRequiredService<Bus>().TrySendAsync,
                provider.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping
            ));
        // Services stop in reverse order, so this one outlasts the drain of the bus.
        builder.Services.AddHostedService<Heartbeat>();
        Bus.AddToWorker(builder.Services, settings.Node.Broker, settings.Slots, settings.Drain, provider =>
            provider.GetRequiredService<BatchHandler>().HandleAsync
        );
    }
}
