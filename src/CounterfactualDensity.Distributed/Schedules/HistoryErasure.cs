namespace CounterfactualDensity.Distributed.Schedules;

/// <summary>
/// Takes all that was computed from a run's data out of its schedule's history. That it ran stays on record.
/// </summary>
internal static class HistoryErasure
{
    public static void Erase(this ScheduleStore store, StoredSchedule schedule, int number)
    {
        // First, so that a run which is being recorded now either sees this or is seen below.
        store.Update(schedule, stored => stored.Baseline?.Number == number ? stored with { Baseline = null } : null);
        if (store.Read(schedule.FullName) is not { } current || current.Id != schedule.Id)
            return;
        store.DeleteResults(schedule, number);
        if (SoundEntry(store, schedule, number) is { Entry: var old })
        {
            var bare = new HistoryEntry(number, old.Due, old.Started, old.Missed, old.State, Run: null);
            store.ReplaceEntry(schedule, new StoredEntry(bare with { Finished = old.Finished, Deleted = true }, []));
        }

        // Only the next run with results was compared with it.
        for (var later = number + 1; later <= current.Ended + 1; later++)
        {
            var entry = SoundEntry(store, schedule, later)?.Entry;
            if (entry?.ComparedWith == number)
                store.EraseComparison(schedule, later);
            if (entry is { Rows: not null } or { Deleted: true, State: FiringState.Finished or FiringState.Partial })
                break;
        }

        store.Update(schedule, stored => stored with { Erasures = stored.Erasures + 1 });
    }

    /// <summary>A comparison holds the earlier run's estimates too.</summary>
    public static void EraseComparison(this ScheduleStore store, StoredSchedule schedule, int number)
    {
        if (SoundEntry(store, schedule, number) is not { Entry.ComparedWith: not null } stored)
            return;
        var entry = stored.Entry with { ComparedWith = null, Comparison = null, DataUnchanged = false };
        store.ReplaceEntry(schedule, stored with { Entry = entry });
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
