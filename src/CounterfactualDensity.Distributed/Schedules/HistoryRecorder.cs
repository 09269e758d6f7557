using CounterfactualDensity.Reporting.Comparison;

namespace CounterfactualDensity.Distributed.Schedules;

/// <summary>Compares a firing that has ended with the runs before it, and enters it in the history.</summary>
/// <param name="announces">Whether a webhook is configured.</param>
internal sealed class HistoryRecorder(ScheduleStore store, IScheduledRuns runs, TimeProvider clock, bool announces)
{
    /// <summary>
    /// The history is written before the firing is let go, so a crash in between loses nothing. False if another
    /// coordinator let it go first.
    /// </summary>
    public bool Record(StoredSchedule schedule, Firing firing, RunEnd end)
    {
        var now = clock.GetUtcNow();
        var entry = schedule.EntryOf(firing) with
        {
            State = end.State,
            Finished = now,
            Reason = end.Reason,
            Rows = end.Results?.Rows,
        };
        Baseline? own = null;
        if (end.Results is not null)
        {
            var provenance = runs.ProvenanceOf(schedule.RunOf(firing.Number)) ?? new Provenance(firing.DataHash);
            own = new Baseline(firing.Number, firing.DataHash!) { Provenance = provenance };
            entry = Compared(schedule, entry, new ComparedRun(end.Results, provenance));
            store.WriteResults(schedule, firing.Number, end.Results);
        }

        store.WriteEntry(schedule, new StoredEntry(entry, end.Results is null ? [] : RunEffect.Of(end.Results)));
        var released = store.Update(schedule, stored =>
            stored.Current?.Number != firing.Number
                ? null
                : (own is null ? stored : Rebased(stored, own)) with
                {
                    Ended = firing.Number,
                    Current = null,
                    Warning = stored.Study == firing.Study ? null : stored.Warning,
                    Outbox = announces ? [.. stored.Outbox, new Announcement(firing.Number, 0, now)] : [],
                }
        );
        if (released is null)
            return false;
        foreach (var replaced in schedule.Kept.ExceptBy(released.Kept.Select(run => run.Number), run => run.Number))
            store.DeleteResults(schedule, replaced.Number);
        return true;
    }

    private HistoryEntry Compared(StoredSchedule schedule, HistoryEntry entry, ComparedRun run)
    {
        if ((schedule.Baseline ?? schedule.Sound) is not { } earlier || Load(schedule, earlier) is not { } before)
            return entry;
        var sound = schedule.ShiftedFrom is null ? null : Load(schedule, schedule.Sound!);
        var comparison = ResultsComparer.Compare(before, run, sound: sound);
        var isUnchanged = comparison.Inputs!.DataChanged == false;
        return entry with
        {
            ComparedWith = earlier.Number,
            DataComparedWith = sound is null ? null : schedule.ShiftedFrom,
            DataUnchanged = isUnchanged,
            UnchangedRuns = isUnchanged ? 1 + (store.FindEntry(schedule, earlier.Number)?.UnchangedRuns ?? 0) : 0,
            Comparison = comparison,
        };
    }

    private ComparedRun? Load(StoredSchedule schedule, Baseline run) =>
        store.ReadResults(schedule, run.Number) is { } results
            ? new ComparedRun(
                results,
                run.Provenance ?? runs.ProvenanceOf(schedule.RunOf(run.Number)) ?? new Provenance(run.DataHash)
            )
            : null;

    /// <summary>It goes by the entry in the store, which another coordinator may have written.</summary>
    private StoredSchedule Rebased(StoredSchedule stored, Baseline own)
    {
        var entry = store.FindEntry(stored, own.Number);
        Baseline? Kept(int? number) => stored.Kept.FirstOrDefault(run => run.Number == number);

        // A run was deleted after this entry was compared with it. A caution that stood goes on standing.
        int?[] used = [entry?.ComparedWith, entry?.DataComparedWith];
        if (entry?.Comparison is null || used.Any(number => number is not null && Kept(number) is null))
        {
            store.EraseComparison(stored, own.Number);
            return stored with { Baseline = own, Sound = stored.Baseline is { Accepted: true } ? null : stored.Sound };
        }

        var sound = entry.Comparison.DataCaution ? Kept(entry.DataComparedWith ?? entry.ComparedWith) : null;
        return stored with
        {
            Baseline = own,
            Sound = sound,
            OnceSound = sound is null ? stored.OnceSound : [.. stored.OnceSound.Union([sound.Number])],
        };
    }
}
