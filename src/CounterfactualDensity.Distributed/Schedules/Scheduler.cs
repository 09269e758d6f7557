using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Observability;
using CounterfactualDensity.Pipeline.Running;
using Microsoft.Extensions.Logging;

namespace CounterfactualDensity.Distributed.Schedules;

/// <summary>
/// Takes a schedule through claim, snapshot, run and record. It keeps nothing in memory, and every step is safe to
/// repeat, so any coordinator can continue from wherever another stopped, or work beside it.
/// </summary>
/// <param name="announces">Whether a webhook is configured.</param>
internal sealed partial class Scheduler(
    ScheduleStore store,
    IScheduledRuns runs,
    TimeProvider clock,
    bool announces,
    ILogger<Scheduler>? logger = null,
    SuccessGauge? gauge = null
)
{
    public const int SnapshotAttempts = 5;

    public static readonly TimeSpan SnapshotRetry = TimeSpan.FromMinutes(1);

    private readonly HistoryRecorder _recorder = new(store, runs, clock, announces);

    /// <summary>Does what can be done now. Returns when there may be more to do, or null if never.</summary>
    public DateTimeOffset? Advance(ScheduleName name, CancellationToken cancellation)
    {
        while (store.Read(name) is { } schedule)
        {
            cancellation.ThrowIfCancellationRequested();
            gauge?.See(schedule);
            var now = clock.GetUtcNow();
            switch (schedule.Current)
            {
                case null when schedule.Paused:
                    return null;
                case null:
                    var next = new Timetable(schedule.When).After(schedule.Since);
                    if (next is null || next > now)
                        return next;
                    store.Update(schedule, stored => stored.ClaimOwed(now));
                    break;
                case { Failure: { } failure } firing:
                    Record(schedule, firing, new RunEnd(FiringState.Failed, failure, null));
                    break;
                case { DataHash: { } hash } firing:
                    if (Follow(schedule, firing, hash) is not { } end)
                        return now;
                    Record(schedule, firing, end);
                    break;
                case { RetryAt: { } retry } when retry > now:
                    return retry;
                case var firing:
                    TakeSnapshot(schedule, firing);
                    break;
            }
        }

        return null;
    }

    private void TakeSnapshot(StoredSchedule schedule, Firing firing)
    {
        // A programming error is thrown on for the log, but must not hold the schedule up for ever.
        var next = firing with { Failure = "cfdensity met an unexpected error. The coordinator's log has its trace." };
        try
        {
            next = Snapshot(schedule, firing);
        }
        finally
        {
            store.Update(schedule, stored => IsOpen(stored.Current) ? stored with { Current = next } : null);
        }

        bool IsOpen(Firing? current) => current is { DataHash: null, Failure: null } && current.Number == firing.Number;
    }

    private Firing Snapshot(StoredSchedule schedule, Firing firing)
    {
        try
        {
            return firing with { DataHash = runs.Snapshot(StoredSchedule.Parse(firing.Study), schedule.Origin) };
        }
        catch (InputException error)
        {
            return firing with { Failure = error.Message };
        }
        catch (Exception error) when (TaskFaults.IsUnavailable(error))
        {
            var failed = firing.FailedSnapshots + 1;
            return failed < SnapshotAttempts
                ? firing with
                {
                    FailedSnapshots = failed,
                    RetryAt = clock.GetUtcNow() + SnapshotRetry,
                }
                : firing with
                {
                    Failure = $"The data could not be copied in {SnapshotAttempts} attempts: {error.Message}",
                };
        }
    }

    private RunEnd? Follow(StoredSchedule schedule, Firing firing, string dataHash)
    {
        try
        {
            return runs.Follow(
                schedule.RunOf(firing.Number),
                StoredSchedule.Parse(firing.Study),
                dataHash,
                schedule.Origin
            );
        }
        catch (Exception error) when (error is InputException or RunFailedException)
        {
            return new RunEnd(FiringState.Failed, error.Message, null);
        }
    }

    private void Record(StoredSchedule schedule, Firing firing, RunEnd end)
    {
        // A run logs its own end, but this firing has none.
        if (_recorder.Record(schedule, firing, end) && firing.Failure is { } reason && logger is not null)
            LogNoRun(logger, firing.Number, schedule.FullName, LogText.Plain(reason));
    }

    [LoggerMessage(LogLevel.Error, "Run {Number} of schedule {Schedule} failed before it could start: {Reason}")]
    private static partial void LogNoRun(ILogger logger, int number, ScheduleName schedule, string reason);
}
