using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Observability;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using Microsoft.Extensions.Logging;

namespace CounterfactualDensity.Distributed.Work;

/// <summary>Handles one delivery: it stores, then announces, and the return acknowledges.</summary>
internal sealed class BatchHandler(
    BatchRunner runner,
    IComputeSlots slots,
    Announcer announcer,
    TimeProvider clock,
    ILogger<BatchHandler> log
)
{
    private const int LongestRestSeconds = 10;

    private int _blockedInARow;

    /// <param name="cancellation">
    /// Set when the broker takes the delivery back, and when a drain runs out of time.
    /// </param>
    public async Task HandleAsync(ComputeBatch batch, bool isRedelivered, CancellationToken cancellation)
    {
        if (
            batch is not { Run: not null, AlgorithmVersion: not null, Tasks.Count: > 0 }
            || !StoreName.IsSegment(batch.Run)
        )
        {
            log.MessageMalformed();
            return;
        }

        // It may be what killed the last worker. Only the coordinator counts attempts, so it decides whether there is
        // another.
        if (isRedelivered)
        {
            await announcer.AnnounceAsync(new BatchReport(batch.Run, batch.Batch, BatchEvent.Interrupted));
            return;
        }

        var abandon = new CancellationTokenSource();
        var work = ComputeAsync(batch, abandon.Token);
        try
        {
            await work.WaitAsync(cancellation);
        }
        catch (OperationCanceledException) when (announcer.IsDraining)
        {
            await abandon.CancelAsync();
            throw;
        }
        catch (OperationCanceledException)
        {
            // Starting afresh would only meet the same limit again. The heartbeat says that the batch is still held.
            log.BatchTakenBack(batch.Run);
        }
    }

    private async Task ComputeAsync(ComputeBatch batch, CancellationToken abandoned)
    {
        announcer.Hold(batch);
        try
        {
            void Starting() =>
                announcer.AnnounceAsync(new BatchReport(batch.Run, batch.Batch, BatchEvent.Started)).Wait(abandoned);
            BatchReport Run() => runner.Run(batch, Starting, 1 + slots.Idle, abandoned);
            var report = await slots.RunAsync(Run, batch.Alone, abandoned);
            await announcer.AnnounceAsync(report);
            await Task.Delay(RestAfter(report), clock, abandoned);
        }
        finally
        {
            announcer.Drop(batch);
        }
    }

    /// <summary>
    /// A worker that cannot do the work fails so quickly that it would take every message from those that can, and use
    /// up the tasks' attempts. So it keeps the slot for a while after it has handed the batch back.
    /// </summary>
    private TimeSpan RestAfter(BatchReport report)
    {
        if (report.Event == BatchEvent.Declined)
        {
            log.BatchDeclined(report.Run, LogText.Plain(report.Reason));
            return WorkerReport.Beat;
        }

        if (report.Outcomes.FirstOrDefault(outcome => outcome.Verdict == TaskVerdict.Unavailable) is not { } blocked)
        {
            _blockedInARow = 0;
            return TimeSpan.Zero;
        }

        log.BatchBlocked(report.Run, LogText.Plain(blocked.Reason));
        return TimeSpan.FromSeconds(Math.Min(Interlocked.Increment(ref _blockedInARow), LongestRestSeconds));
    }
}
