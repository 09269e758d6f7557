using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Reporting.Comparison;

namespace CounterfactualDensity.Distributed.Schedules;

/// <summary>
/// Takes a schedule through claim, snapshot, run and record. It keeps nothing in memory, and every step is safe to
/// repeat, so any coordinator can continue from wherever another stopped, or work beside it.
/// </summary>
/// <param name="announces">Whether a webhook is configured.</param>
internal sealed class Scheduler(ScheduleStore store, IScheduledRuns runs, TimeProvider clock, bool announces)
{
    public const int SnapshotAttempts = 5;

    public static readonly TimeSpan SnapshotRetry = TimeSpan.FromMinutes(1);

    /// <summary>Does what can be done now. Returns when there may be more to do, or null if never.</summary>
    public DateTimeOffset? Advance(ScheduleName name, CancellationToken cancellation)
    {
        while (store.Read(name) is { } schedule)
        {
            cancellation.ThrowIfCancellationRequested();
            var now = clock.GetUtcNow();
            switch (schedule.Current)
            {
                case null:
                    var next = new Timetable(schedule.When).After(schedule.Since);
                    if (next is null || next > now)
                        return next;
                    store.Update(schedule, stored => Claim(stored, now));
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

    private static StoredSchedule? Claim(StoredSchedule schedule, DateTimeOffset now) =>
        schedule.Current is null && new Timetable(schedule.When).Owed(schedule.Since, now) is { } due
            ? schedule with
            {
                Since = due.Time,
                Current = new Firing(schedule.Ended + 1, due.Time, now, due.Missed, schedule.Study),
            }
            : null;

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

    /// <summary>The history is written before the firing is let go, so a crash in between loses nothing.</summary>
    private void Record(StoredSchedule schedule, Firing firing, RunEnd end)
    {
        var now = clock.GetUtcNow();
        var entry = schedule.EntryOf(firing) with
        {
            State = end.State,
            Finished = now,
            Reason = end.Reason,
            Rows = end.Results?.Rows,
        };
        if (end.Results is not null)
        {
            if (schedule.Baseline is { } baseline && store.ReadResults(schedule, baseline.Number) is { } before)
            {
                entry = entry with
                {
                    ComparedWith = baseline.Number,
                    DataUnchanged = baseline.DataHash == firing.DataHash,
                    Comparison = ResultsComparer.Compare(before, end.Results),
                };
            }

            store.WriteResults(schedule, firing.Number, end.Results);
        }

        store.WriteEntry(schedule, new StoredEntry(entry, end.Results is null ? [] : RunEffect.Of(end.Results)));
        var released = store.Update(schedule, stored =>
        {
            if (stored.Current?.Number != firing.Number)
                return null;
            // The baseline was deleted, perhaps after this entry was compared with it.
            if (stored.Baseline is null && firing.Number > 1)
                store.EraseComparison(schedule, firing.Number);
            return stored with
            {
                Ended = firing.Number,
                Current = null,
                Baseline = end.Results is null ? stored.Baseline : new Baseline(firing.Number, firing.DataHash!),
                Outbox = announces ? [.. stored.Outbox, new Announcement(firing.Number, 0, now)] : [],
            };
        });
        if (released is not null && end.Results is not null && schedule.Baseline is { } replaced)
            store.DeleteResults(schedule, replaced.Number);
    }
}
