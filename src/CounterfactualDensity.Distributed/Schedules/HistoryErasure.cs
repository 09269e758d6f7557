namespace CounterfactualDensity.Distributed.Schedules;

/// <summary>
/// Takes all that was computed from a run's data out of its schedule's history. That it ran stays on record.
/// </summary>
internal static class HistoryErasure
{
    public static void Erase(this ScheduleStore store, StoredSchedule schedule, int number)
    {
        // First, so that a run which is being recorded now either sees this or is seen below.
        store.Update(schedule, stored => stored.Baseline?.Number == number ? stored with { Baseline = null }
            : stored.Sound?.Number == number ? stored with { Sound = null }
            : null);
        if (store.Read(schedule.FullName) is not { } current || current.Id != schedule.Id)
            return;
        store.DeleteResults(schedule, number);
        if (SoundEntry(store, schedule, number) is { Entry: var old })
        {
            var bare = new HistoryEntry(number, old.Due, old.Started, old.Missed, old.State, Run: null);
            store.ReplaceEntry(schedule, new StoredEntry(bare with { Finished = old.Finished, Deleted = true }, []));
        }

        EraseFromLater(store, current, number);
        store.Update(schedule, stored =>
            stored with
            {
                Erasures = stored.Erasures + 1,
                OnceSound = [.. stored.OnceSound.Except([number])],
            }
        );
    }

    /// <summary>A comparison holds the earlier run's estimates too.</summary>
    public static void EraseComparison(this ScheduleStore store, StoredSchedule schedule, int number)
    {
        if (SoundEntry(store, schedule, number) is not { Entry.ComparedWith: not null } stored)
            return;
        var entry = stored.Entry with
        {
            ComparedWith = null,
            DataComparedWith = null,
            Comparison = null,
            DataUnchanged = false,
            UnchangedRuns = 0,
        };
        store.ReplaceEntry(schedule, stored with { Entry = entry });
    }

    /// <summary>
    /// The next run with results was compared with it, and a streak of unchanged data may count it. Beyond those, only
    /// a run that was held as sound is referred to.
    /// </summary>
    private static void EraseFromLater(ScheduleStore store, StoredSchedule schedule, int number)
    {
        var withResults = 0;
        for (var later = number + 1; later <= schedule.Ended + 1; later++)
        {
            var stored = SoundEntry(store, schedule, later);
            if (
                stored?.Entry
                is not ({ Rows: not null } or { Deleted: true, State: FiringState.Finished or FiringState.Partial })
            )
                continue;
            withResults++;
            var countsIt = stored.Entry.UnchangedRuns >= withResults;
            if (stored.Entry.RefersTo(number))
                store.EraseComparison(schedule, later);
            else if (countsIt)
                store.ReplaceEntry(schedule, stored with { Entry = stored.Entry with { UnchangedRuns = 0 } });
            if (!countsIt && !schedule.OnceSound.Contains(number))
                break;
        }
    }

    /// <summary>A damaged entry may still hold estimates, so it gives way to a bare one.</summary>
    private static StoredEntry? SoundEntry(ScheduleStore store, StoredSchedule schedule, int number)
    {
        try
        {
            return store.ReadEntry(schedule, number);
        }
        catch (InvalidDataException error) when (error.InnerException is not null)
        {
            var bare = StoredEntry.Unreadable(number, "The record of this run was damaged.");
            store.ReplaceEntry(schedule, bare);
            return bare;
        }
    }
}
