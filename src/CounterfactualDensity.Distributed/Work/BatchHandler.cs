using CounterfactualDensity.Distributed.Hosting;
using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Pipeline.Storage;
using Microsoft.Extensions.Logging;

namespace CounterfactualDensity.Distributed.Work;

/// <summary>Handles one delivery: it stores, then announces, and the return acknowledges.</summary>
internal sealed class BatchHandler(BatchRunner runner, ComputeSlots slots, Announcer announcer, ILogger<BatchHandler> log)
{
    public async Task HandleAsync(ComputeBatch batch, bool isRedelivered, CancellationToken cancellation)
    {
        if (batch is not { Run: not null, AlgorithmVersion: not null, Tasks.Count: > 0 } || !StoreName.IsSegment(batch.Run))
        {
            log.MessageMalformed();
            return;
        }

        // It may be what killed the last worker. Only the coordinator counts attempts, so it decides whether there is another.
        if (isRedelivered)
        {
            await announcer.AnnounceAsync(new BatchReport(batch.Run, batch.Batch, BatchEvent.Interrupted));
            return;
        }

        announcer.Hold(batch);
        try
        {
            void Starting() => announcer.AnnounceAsync(new BatchReport(batch.Run, batch.Batch, BatchEvent.Started)).Wait(cancellation);
            var report = await slots.RunAsync(() => runner.Run(batch, Starting, cancellation), batch.Alone, cancellation);
            if (report.Event == BatchEvent.Declined)
            {
                log.BatchDeclined(batch.Run, Log.Plain(report.Reason));
                // Declining is so quick that this worker would otherwise take every message from those that can do the work.
                await Task.Delay(WorkerReport.Beat, cancellation);
            }

            await announcer.AnnounceAsync(report);
        }
        finally
        {
            announcer.Drop(batch);
        }
    }
}
