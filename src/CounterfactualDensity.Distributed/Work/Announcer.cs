using System.Collections.Concurrent;
using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Observability;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace CounterfactualDensity.Distributed.Work;

/// <summary>
/// Tells the coordinators what happens to batches and, at a steady beat, that this worker lives and what it holds.
/// </summary>
internal sealed class Announcer(
    Bus bus,
    WorkerSettings settings,
    IHostApplicationLifetime lifetime,
    ILogger<Announcer> log
) : BackgroundService
{
    // By delivery and not by batch, since one worker may be given both copies of a duplicate.
    private readonly ConcurrentDictionary<ComputeBatch, BatchReport> _held = new(ReferenceEqualityComparer.Instance);

    public void Hold(ComputeBatch batch) => _held[batch] = new BatchReport(batch.Run, batch.Batch, BatchEvent.Held);

    public void Drop(ComputeBatch batch) => _held.TryRemove(batch, out _);

    /// <summary>
    /// A report that cannot be sent is dropped: the coordinator finds out from the redelivery, or from the silence.
    /// </summary>
    public Task AnnounceAsync(params IReadOnlyList<BatchReport> reports) =>
        bus.TrySendAsync(
            new WorkerReport(
                Telemetry.InstanceName,
                lifetime.ApplicationStopping.IsCancellationRequested ? 0 : settings.Slots,
                reports
            )
        );

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        log.WorkerStarted(Telemetry.InstanceName, settings.Slots, settings.Node.Planner.AlgorithmVersion);
        lifetime.ApplicationStopping.Register(() => log.Draining(_held.Count));
        using var beat = new PeriodicTimer(WorkerReport.Beat);
        while (await beat.WaitForNextTickAsync(stoppingToken))
        {
            if (bus.IsConnected || !_held.IsEmpty)
                await AnnounceAsync([.. _held.Values]).WaitAsync(stoppingToken);
        }
    }
}
