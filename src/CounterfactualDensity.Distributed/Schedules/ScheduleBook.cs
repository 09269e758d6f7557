using System.Security.Cryptography;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Reporting.Comparison;

namespace CounterfactualDensity.Distributed.Schedules;

/// <summary>What people do with schedules. A lookup gives null when no schedule has the name.</summary>
internal sealed class ScheduleBook(ScheduleStore store, IScheduledRuns runs, TimeProvider clock)
{
    public const int DefaultLimit = 100;

    public event Action? Changed;

    /// <summary>Adding the same study again changes nothing. The data need not exist yet.</summary>
    /// <param name="replace">
    /// Whether a different study may take the place of one with its name, and continue its history.
    /// </param>
    /// <exception cref="InputException">The study cannot be scheduled, or does not fit its data.</exception>
    public ScheduleView Add(Study study, bool replace, Caller caller, CancellationToken cancellation = default)
    {
        var when = study.Schedule
            ?? throw new InputException(
                "The study has no schedule. Add a line like: schedule: {cron: \"0 3 * * MON\", timezone: Europe/Oslo}"
            );
        if (!ScheduleStore.IsName(study.Name))
        {
            throw new InputException(
                $"'{study.Name}' cannot name a schedule. Set name: "
                    + "in the study file to at most 128 of the letters A to Z, digits, '-', '_' and inner dots."
            );
        }

        var now = clock.GetUtcNow();
        if (new Timetable(when).After(now) is null)
            throw new InputException($"schedule.cron '{when.Cron}' is never due. Check its day and month.");
        runs.CheckLocation(study, caller.Team);

        var added = new StoredSchedule(
            RandomNumberGenerator.GetHexString(12, lowercase: true),
            study.Name,
            StoredRequest.TextOf(study),
            when,
            now,
            now
        )
        {
            Team = caller.Team,
            Owner = caller.Name,
        };
        if (Existing(added, replace) is { } same && same.Study == added.Study)
            return ViewOf(same) with { Warning = Recheck(study, caller, cancellation) };

        added = added with { Warning = runs.CheckFit(study, caller.Team, cancellation) };
        StoredSchedule? stored = null;
        while (stored is null)
            stored = store.TryCreate(added) ? added : Replace(added, replace);
        Changed?.Invoke();
        return ViewOf(stored);
    }

    /// <summary>Starts a run now, even if it is paused. A run that is already owed serves as that run.</summary>
    /// <exception cref="ConflictException">A run is under way.</exception>
    public ScheduleView? RunNow(ScheduleName name) =>
        Change(name, (stored, now) =>
            stored.Current is { } firing
                ? throw new ConflictException($"Run {firing.Number} of {name.Name} is under way. Wait for its end.")
                : stored.ClaimOwed(now)
                    ?? stored with
                    {
                        Current = new Firing(stored.Ended + 1, now, now, 0, stored.Study),
                    }
        );

    /// <summary>A run under way goes on.</summary>
    public ScheduleView? Pause(ScheduleName name) => Change(name, (stored, _) => stored with { Paused = true });

    /// <summary>The due times that passed while it was paused get no run.</summary>
    public ScheduleView? Resume(ScheduleName name) =>
        Change(name, (stored, now) =>
            stored with
            {
                Paused = false,
                Since = stored.Paused && now > stored.Since ? now : stored.Since,
            }
        );

    /// <summary>Makes the latest run's data what later runs are held to, which ends a caution about it.</summary>
    public ScheduleView? Accept(ScheduleName name) =>
        Change(name, (stored, _) =>
            stored.ShiftedFrom is null ? stored : stored with { Baseline = stored.Baseline! with { Accepted = true } }
        );

    /// <summary>Removes it with its history, and cancels a run under way. Runs that have ended stay.</summary>
    public bool Remove(ScheduleName name)
    {
        StoredSchedule? schedule;
        try
        {
            schedule = store.Read(name);
        }
        catch (InvalidDataException)
        {
            store.Delete(name);
            store.DeleteStrayHistory();
            return true;
        }

        if (schedule is null)
            return false;
        store.Delete(name);
        if (schedule.Current is { DataHash: not null } firing)
            runs.Cancel(schedule.RunOf(firing.Number));
        store.DeleteHistory(schedule);
        return true;
    }

    public IReadOnlyList<ScheduleView> List(Caller caller) =>
        [.. store.Names().Where(name => caller.Sees(name.Team)).Select(Find).OfType<ScheduleView>()];

    public ScheduleView? Find(ScheduleName name)
    {
        try
        {
            return store.Read(name) is { } schedule ? ViewOf(schedule) : null;
        }
        catch (Exception error) when (error is InvalidDataException or InputException)
        {
            return new ScheduleView(name.Name, "", "", "", default, null, null, error.Message) { Team = name.Team };
        }
    }

    /// <summary>It changes whenever the schedule or its history does.</summary>
    public ContentKey VersionOf(ScheduleName name) => store.VersionOf(name);

    /// <summary>Newest first, starting with a run that is under way.</summary>
    /// <param name="before">Only runs with a lower number.</param>
    public IReadOnlyList<HistoryEntry>? History(
        ScheduleName name,
        int limit = DefaultLimit,
        int before = int.MaxValue
    ) =>
        store.Read(name) is { } schedule
            ? [.. Entries(schedule, before).Take(limit).Select(stored => stored.Entry)]
            : null;

    /// <summary>Each effect over the latest <paramref name="limit"/> runs.</summary>
    public IReadOnlyList<EffectSeries>? Effects(ScheduleName name, int limit = DefaultLimit) =>
        store.Read(name) is { } schedule
            ? EffectSeries.Of(
                Entries(schedule, int.MaxValue)
                    .Take(limit)
                    .Where(stored => !stored.Entry.Deleted)
                    .Reverse()
                    .Select(stored => (stored.Entry.Due, stored.Entry.Run ?? "", stored.Effects))
            )
            : null;

    private ScheduleView? Change(ScheduleName name, Func<StoredSchedule, DateTimeOffset, StoredSchedule> change)
    {
        if (store.Read(name) is not { } schedule)
            return null;
        var changed = store.Update(schedule, stored => change(stored, clock.GetUtcNow()));
        Changed?.Invoke();
        return changed is null ? null : ViewOf(changed);
    }

    /// <summary>A script that adds its schedules again must not fail because one export is broken today.</summary>
    private string? Recheck(Study study, Caller caller, CancellationToken cancellation)
    {
        try
        {
            return runs.CheckFit(study, caller.Team, cancellation);
        }
        catch (InputException error)
        {
            return $"The schedule stands, but its study does not fit the data now. {error.Message}";
        }
    }

    /// <exception cref="InputException">It is there, and may not be replaced.</exception>
    private StoredSchedule? Existing(StoredSchedule added, bool allowed)
    {
        if (Find(added.FullName) is { Problem: { } problem })
            throw new InputException($"A schedule named '{added.Name}' exists and cannot be read. {problem}");
        var existing = store.Read(added.FullName);
        if (existing is not null && existing.Study != added.Study && !allowed)
        {
            throw new InputException(
                $"A schedule named '{added.Name}' exists with another study. "
                    + "Replace it to keep its history (schedule add --replace), or choose another name."
            );
        }

        return existing;
    }

    /// <summary>Null if it was removed in the meantime.</summary>
    private StoredSchedule? Replace(StoredSchedule added, bool allowed)
    {
        var existing = Existing(added, allowed);
        if (existing is null || existing.Study == added.Study)
            return existing;

        // New times start from now, but never from before a due time that has fired.
        return store.Update(existing, stored =>
            stored with
            {
                Study = added.Study,
                Owner = added.Owner,
                When = added.When,
                Warning = added.Warning,
                Since = stored.When == added.When || stored.Since > added.Since ? stored.Since : added.Since,
            }
        );
    }

    private IEnumerable<StoredEntry> Entries(StoredSchedule schedule, int before)
    {
        if (schedule.Current is { } firing && firing.Number < before)
            yield return new StoredEntry(schedule.EntryOf(firing), []);
        for (var number = Math.Min(schedule.Ended, before - 1); number > 0; number--)
            yield return Entry(schedule, number);
    }

    /// <summary>One unreadable entry hides neither the others nor the fact that it is unreadable.</summary>
    private StoredEntry Entry(StoredSchedule schedule, int number)
    {
        try
        {
            return store.ReadEntry(schedule, number)
                ?? throw new InvalidDataException("The record of this run is missing from the store.");
        }
        catch (InvalidDataException error)
        {
            return StoredEntry.Unreadable(number, error.Message);
        }
    }

    private ScheduleView ViewOf(StoredSchedule schedule) =>
        new(
            schedule.Name,
            schedule.When.Cron,
            schedule.When.TimeZone,
            StoredSchedule.Parse(schedule.Study).Data.Location,
            schedule.Created,
            schedule.Paused ? null : new Timetable(schedule.When).After(schedule.Since),
            Entries(schedule, int.MaxValue).FirstOrDefault()?.Entry
        )
        {
            Team = schedule.Team,
            Owner = schedule.Owner,
            Paused = schedule.Paused,
            Warning = schedule.Warning,
            DataShiftedFrom = schedule.ShiftedFrom,
        };
}
