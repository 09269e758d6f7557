using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Observability;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using Microsoft.Extensions.Logging;

namespace CounterfactualDensity.Distributed.Coordination;

/// <summary>
/// Gets one run's tasks to the workers and their outcomes to the reconciler. Each task that the reconciler has handed
/// out is in exactly one place: a flight, the outcomes to record, or the wait before a retry. One thread calls it.
/// </summary>
internal sealed class Dispatcher(
    string run,
    string algorithmVersion,
    Reconciler reconciler,
    Fleet fleet,
    FairShare.Claim claim,
    ILogger log
)
{
    /// <summary>Enough for a whole batch of usual analyses, whose pieces would contend for its bundles.</summary>
    private const int FewestInBatch = 32;

    private const string MoreMemory =
        ". It last ran alone. Raise the workers' memory limit: worker.resources.limits.memory in the chart.";

    private const string Overdue =
        "The broker took back a task that its worker is still running: it outlasted RabbitMQ's consumer_timeout, "
        + "or the connection broke. The worker goes on with it.";

    private readonly Dictionary<Guid, Flight> _flights = [];
    private readonly Queue<TaskOutcome> _outcomes = new();
    private readonly PriorityQueue<ContentKey, long> _retries = new();
    private readonly Attempts _attempts = new();
    private (string Text, long Time)? _trouble;

    /// <summary>What has lately gone wrong on the workers, for the status.</summary>
    public string? Trouble =>
        _trouble is var (text, time) && fleet.Clock.GetElapsedTime(time).TotalSeconds < 15 ? text : null;

    /// <summary>The tasks that a worker has begun.</summary>
    public int Running => _flights.Values.Where(flight => flight.HasStarted).Sum(flight => flight.Tasks.Count);

    public void SendReady()
    {
        while (_retries.TryPeek(out _, out var due) && due <= fleet.Clock.GetTimestamp())
            reconciler.Return(_retries.Dequeue());
        while (reconciler.HasReady && fleet is { HeardSince: not null, ReachesStore: true })
        {
            if (!fleet.Share.TryTake(claim))
                return;
            var batch = reconciler.Take(Math.Max(1, fleet.Slots), FewestInBatch, task =>
                _attempts.LeavesBatch(task.Key)
            )!;
            var message = new ComputeBatch(
                run,
                Guid.NewGuid(),
                algorithmVersion,
                [.. batch.Tasks.Select(task => task.Key)],
                batch.Repairs,
                _attempts.RunsAlone(batch.Tasks[0].Key)
            );
            _flights[message.Batch] = fleet.Send(message);
        }

        fleet.Share.Withdraw(claim);
    }

    public void Hear(BatchReport report)
    {
        if (!_flights.TryGetValue(report.Batch, out var flight))
        {
            // From a duplicate, an attempt given up on, or an earlier coordinator's batch. What it stored is as good as
            // any.
            foreach (var outcome in report.Outcomes.Where(outcome => outcome.Verdict == TaskVerdict.Done))
                _outcomes.Enqueue(outcome);
            return;
        }

        fleet.NoteReceived(flight);
        flight.Hear(report.Event);
        if (flight.IsOverdue)
            _trouble = (Overdue, fleet.Clock.GetTimestamp());
        if (report.Event is BatchEvent.Held or BatchEvent.Started or BatchEvent.Interrupted)
            return;
        if (report.Event == BatchEvent.Declined)
            _trouble = ($"A worker declines this run's tasks: {report.Reason}", fleet.Clock.GetTimestamp());
        Land(report.Batch);
        foreach (var key in flight.Tasks)
        {
            if (report.Outcomes.FirstOrDefault(outcome => outcome.Key == key) is not { } outcome)
                reconciler.Return(key);
            else if (outcome.Verdict == TaskVerdict.Failed)
                Retry(key, Setback.Threw, outcome.Reason);
            else if (outcome.Verdict == TaskVerdict.Unavailable)
                Retry(key, Setback.Unavailable, outcome.Reason);
            else if (outcome.Verdict == TaskVerdict.OutOfMemory)
                Retry(key, Setback.OutOfMemory, outcome.Reason);
            else
                _outcomes.Enqueue(outcome);
        }
    }

    /// <summary>An outcome leaves the queue only once it is recorded, since recording may need the store.</summary>
    public void RecordOutcomes()
    {
        for (; _outcomes.TryPeek(out var outcome); _outcomes.Dequeue())
        {
            if (reconciler.Unfinished(outcome.Key) is not { } task)
                continue;
            reconciler.Record(outcome);
            if (outcome.Verdict is TaskVerdict.Done or TaskVerdict.InputDamaged)
                continue;
            log.TaskFailed(run, task.Kind, task.Key, LogText.Plain(outcome.Reason));
            Telemetry.CountFailure(task.Kind);
        }
    }

    public void GiveUpOnLost()
    {
        if (fleet.HeardSince is not { } since)
            return;
        foreach (var (id, _) in _flights.Where(flight => flight.Value.IsLost(fleet.DrainedThrough, since)).ToList())
            GiveUp(id);
    }

    /// <summary>Frees the run's share for others.</summary>
    public void Clear()
    {
        fleet.Share.Withdraw(claim);
        fleet.Share.Release(claim, _flights.Count);
        _flights.Clear();
        _retries.Clear();
    }

    private void Land(Guid batch)
    {
        _flights.Remove(batch);
        fleet.Share.Release(claim);
    }

    private void GiveUp(Guid batch)
    {
        var flight = _flights[batch];
        Land(batch);
        if (!flight.HasStarted)
            log.BatchLost(run, flight.Tasks.Count);
        foreach (var key in flight.Tasks)
        {
            if (flight.HasStarted)
                Retry(
                    key,
                    Setback.WorkerLost,
                    "its worker died or went silent while running it, perhaps for lack of memory"
                );
            else
                reconciler.Return(key);
        }
    }

    private void Retry(ContentKey key, Setback setback, string? reason)
    {
        if (reconciler.Unfinished(key) is not { } task)
            return;
        if (setback == Setback.Unavailable)
            fleet.DoubtStore();
        if ((fleet.ReachesStore ? _attempts.Fail(key, setback) : TimeSpan.Zero) is not { } wait)
        {
            var remedy = setback is Setback.OutOfMemory or Setback.WorkerLost ? MoreMemory : "";
            var last = $"{reason} ({Attempts.Most(setback)} attempts){remedy}";
            _outcomes.Enqueue(new TaskOutcome(key, TaskVerdict.Failed, last));
            return;
        }

        _retries.Enqueue(key, fleet.Clock.GetTimestamp() + (long)(wait.TotalSeconds * fleet.Clock.TimestampFrequency));
        _trouble = ($"Retrying {task.Name}: {reason}", fleet.Clock.GetTimestamp());
        log.TaskRetried(run, task.Kind, key, setback, LogText.Plain(reason));
        Telemetry.CountRetry(
            task.Kind,
            setback switch
            {
                Setback.Threw => "error",
                Setback.Unavailable => "store",
                Setback.OutOfMemory => "memory",
                _ => "worker_lost",
            }
        );
    }
}
