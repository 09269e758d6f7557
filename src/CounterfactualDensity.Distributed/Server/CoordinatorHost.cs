using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Distributed.Api;
using CounterfactualDensity.Distributed.Coordination;
using CounterfactualDensity.Distributed.Dashboard;
using CounterfactualDensity.Distributed.Deletion;
using CounterfactualDensity.Distributed.Hosting;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Pipeline.Storage;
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
        AddIntake(builder.Services, settings);
        AddDeletion(builder.Services, settings.Retention);
        builder
            .Services.AddSingleton<Audit>()
            .AddSingleton<RunCatalog>()
            .AddSingleton<Lineage>()
            .AddSingleton(provider => FleetOf(provider, settings.MostInFlight))
            .AddSingleton<DriverServices>();
        Bus.AddToCoordinator(
            builder.Services,
            settings.Node.Broker,
            provider => provider.GetRequiredService<SupervisorService>().Supervisor.Hear,
            provider => provider.GetRequiredService<SupervisorService>().Supervisor.Hear
        );
        builder
            .Services.AddSingletonService<AlarmWatch>()
            .AddSingletonService<QueueWatch>()
            .AddSingletonService<SupervisorService>();
        builder.Services.AddSchedules(settings.Webhook);
        builder.Services.ConfigureHttpJsonOptions(json => ClusterJson.Configure(json.SerializerOptions));
        builder.Services.Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
        builder.Services.AddOpenApi(ApiDescription.Configure);

        var app = builder.Build();
        app.Services.GetRequiredService<RunBook>().Ended += app.Services.GetRequiredService<RunCatalog>().Enter;
        settings.Keys.File?.Changed += app.Services.GetRequiredService<Audit>().RecordKeyFile;
        app.Use(AuditedRequests.RecordAsync);
        app.Use(ApiErrors.TranslateAsync);
        app.UseRouting();
        app.Use(settings.Keys.GuardAsync);
        // Finished results and the dashboard need no broker.
        app.MapHealth(needsBroker: false);
        app.MapDashboard();
        var api = app.MapGroup(ApiDescription.Prefix);
        api.MapOpenApi("openapi.json");
        api.MapUploads();
        api.MapRuns();
        api.MapSchedules();
        return app;
    }

    private static void AddIntake(IServiceCollection services, CoordinatorSettings settings) =>
        services
            .AddSingleton(
                new IntakeSettings(
                    settings.DataLocations,
                    settings.MostUploadBytes,
                    settings.MinimumCellFloor,
                    settings.Keys.File
                )
            )
            .AddSingleton<UploadOwners>()
            .AddSingleton<UploadList>()
            .AddSingleton<DataIntake>()
            .AddSingleton(provider => new ReadingChoice(
                provider.GetRequiredService<IStore>(),
                provider.GetRequiredService<Planner>(),
                () => provider.GetRequiredService<Fleet>().Workers
            ))
            .AddSingleton<RunStarter>();

    private static void AddDeletion(IServiceCollection services, TimeSpan? retention)
    {
        services.AddSingleton<RunDeletion>().AddSingleton<UploadDeletion>();
        if (retention is { } period)
            services.AddHostedService(provider => ActivatorUtilities.CreateInstance<Retention>(provider, period));
    }

    private static Fleet FleetOf(IServiceProvider provider, int mostInFlight)
    {
        var bus = provider.GetRequiredService<Bus>();
        var watch = provider.GetRequiredService<QueueWatch>();
        return new Fleet(bus.TrySendAsync, () => watch.View, mostInFlight, provider.GetRequiredService<TimeProvider>());
    }
}
