using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Deletion;

/// <summary>Deletes runs: their files, their records and what a schedule's history says of them.</summary>
internal sealed class RunDeletion(
    IStore store,
    RunBook book,
    RunCatalog catalog,
    ScheduleStore schedules,
    TimeProvider clock
)
{
    /// <summary>How long a run that was stopped may go on writing: a worker's beat, and a write in flight.</summary>
    public static readonly TimeSpan Settling = (1.5 * WorkerReport.Beat) + TaskContext.SlowWrite;

    /// <exception cref="ConflictException">The run is live.</exception>
    /// <exception cref="IOException">Something is left.</exception>
    public void Delete(RunStatus run)
    {
        var removal = new Removal(store);
        Delete([run], SchedulesOf(team => team == run.Team), removal);
        removal.ThrowIfAnyLeft();
    }

    /// <summary>Deletes none of them if any is live.</summary>
    /// <param name="scheduled">The schedules of the runs' teams.</param>
    public void Delete(IReadOnlyList<RunStatus> runs, IReadOnlyList<StoredSchedule> scheduled, Removal removal)
    {
        if (runs.FirstOrDefault(run => IsLive(run, scheduled)) is { } live)
            throw StillLive(live.Id);
        AwaitLastWrites(runs);
        foreach (var run in runs)
        {
            EraseFromHistory(run, scheduled);
            book.Delete(run.Id, removal);
            catalog.Forget(run.Id, removal);
        }
    }

    /// <summary>A scheduled run is live until its schedule has recorded it, and would otherwise start again.</summary>
    public static bool IsLive(RunStatus run, IReadOnlyList<StoredSchedule> scheduled) =>
        !run.HasEnded
        || scheduled.Any(schedule => schedule.Current is { } firing && schedule.RunOf(firing.Number) == run.Id);

    public static ConflictException StillLive(string run) =>
        new($"Run {run} is live, so nothing was deleted. Wait for its end, or stop it: cfdensity cancel {run}");

    /// <exception cref="ConflictException">One cannot be read, so a deletion could not reach its history.</exception>
    public IReadOnlyList<StoredSchedule> SchedulesOf(Predicate<string> teams)
    {
        var found = new List<StoredSchedule>();
        foreach (var name in schedules.Names().Where(name => teams(name.Team)))
        {
            try
            {
                if (schedules.Read(name) is { } schedule)
                    found.Add(schedule);
            }
            catch (InvalidDataException error)
            {
                throw new ConflictException(
                    $"The schedule {name} cannot be read and may hold results, so nothing was deleted. {error.Message}"
                );
            }
        }

        return found;
    }

    private void EraseFromHistory(RunStatus run, IReadOnlyList<StoredSchedule> scheduled)
    {
        if (scheduled.FirstOrDefault(own => own.Team == run.Team && own.NumberOf(run.Id) is not null) is { } schedule)
            schedules.Erase(schedule, schedule.NumberOf(run.Id)!.Value);
        // The removal of its schedule was cut short.
        else if (schedules.HasHistoryOf(run.Id))
            schedules.DeleteStrayHistory();
    }

    private void AwaitLastWrites(IReadOnlyList<RunStatus> runs)
    {
        var stopped = runs.Where(run => run.State is RunState.Cancelled or RunState.Failed).Max(run => run.Ended);
        if (stopped + Settling - clock.GetUtcNow() is { Ticks: > 0 } rest)
            Task.Delay(rest < Settling ? rest : Settling, clock).Wait();
    }
}
