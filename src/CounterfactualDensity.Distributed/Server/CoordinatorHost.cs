using CounterfactualDensity.Distributed.Api;
using CounterfactualDensity.Distributed.Coordination;
using CounterfactualDensity.Distributed.Dashboard;
using CounterfactualDensity.Distributed.Hosting;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Schedules;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace CounterfactualDensity.Distributed.Server;

/// <summary>The coordinator process: the HTTP API, and the supervisor of runs.</summary>
internal static class CoordinatorHost
{
    public static WebApplication Build(CoordinatorSettings settings)
    {
        settings.Keys.CheckMayListenOn(settings.Urls);
        var builder = NodeHost.WebBuilder(settings.Urls);
        builder.WebHost.ConfigureKestrel(kestrel =>
            kestrel.Limits.MaxRequestBodySize = CoordinatorSettings.MostRequestBytes
        );
        NodeHost.Configure(builder, settings.Node, "cfdensity-coordinator", shutdown: TimeSpan.FromSeconds(10));
        builder
            .Services.AddSingleton(new IntakeSettings(settings.DataLocations, settings.MostUploadBytes))
            .AddSingleton(settings.Keys)
            .AddSingleton<DataIntake>()
            .AddSingleton(TimeProvider.System)
            .AddSingleton(provider => FleetOf(provider, settings.MostInFlight))
            .AddSingleton<DriverServices>();
        Bus.AddToCoordinator(builder.Services, settings.Node.Broker, provider =>
            provider.GetRequiredService<RunSupervisor>().Hear
        );
        builder.Services.AddSingletonService<QueueWatch>().AddSingletonService<RunSupervisor>();
        builder.Services.AddSchedules(settings.Webhook);
        builder.Services.ConfigureHttpJsonOptions(json => ClusterJson.Configure(json.SerializerOptions));
        builder.Services.Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
        builder.Services.AddOpenApi(ApiDescription.Configure);

        var app = builder.Build();
        app.Use(ApiErrors.TranslateAsync);
        app.UseRouting();
        app.Use(settings.Keys.GuardAsync);
        app.MapHealth();
        app.MapDashboard();
        var api = app.MapGroup(ApiDescription.Prefix);
        api.MapOpenApi("openapi.json");
        api.MapUploads();
        api.MapRuns();
        api.MapSchedules();
        return app;
    }

    private static Fleet FleetOf(IServiceProvider provider, int mostInFlight)
    {
        var bus = provider.GetRequiredService<Bus>();
        var watch = provider.GetRequiredService<QueueWatch>();
        return new Fleet(bus.TrySendAsync, () => watch.View, mostInFlight, provider.GetRequiredService<TimeProvider>());
    }
}
