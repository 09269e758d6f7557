using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Observability;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace CounterfactualDensity.Distributed.Work;

/// <summary>What a worker does at every beat: it says that it lives, and looks whether its runs still do.</summary>
internal sealed class Heartbeat(
    Bus bus,
    Announcer announcer,
    OpenRuns runs,
    WorkerSettings settings,
    IHostApplicationLifetime lifetime,
    ILogger<Heartbeat> log
) : BackgroundService
{
    protected override Task ExecuteAsync(CancellationToken stoppingToken)
    {
        log.WorkerStarted(Telemetry.InstanceName, settings.Slots, settings.Node.Planner.AlgorithmVersion);
        lifetime.ApplicationStopping.Register(() => log.Draining(announcer.Held.Count));
        // Apart, so that a slow store does not make the worker fall silent.
        return Task.WhenAll(
            EachBeatAsync(AnnounceAsync, stoppingToken),
            EachBeatAsync(() => Task.Run(runs.Look), stoppingToken)
        );
    }

    private static async Task EachBeatAsync(Func<Task> act, CancellationToken stopping)
    {
        using var beat = new PeriodicTimer(WorkerReport.Beat);
        while (await beat.WaitForNextTickAsync(stopping))
            await act().WaitAsync(stopping);
    }

    private Task AnnounceAsync() =>
        announcer.Held is var held && (bus.IsConnected || held.Count > 0)
            ? announcer.AnnounceAsync(held)
            : Task.CompletedTask;
}
