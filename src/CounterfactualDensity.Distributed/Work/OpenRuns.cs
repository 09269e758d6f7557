using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Running;

namespace CounterfactualDensity.Distributed.Work;

/// <summary>
/// The runs that this worker has lately served. It learns of a cancellation from the store, within one beat.
/// </summary>
internal sealed class OpenRuns(RunBook book, Planner planner, TimeProvider clock)
{
    private static readonly TimeSpan Kept = TimeSpan.FromMinutes(1);

    private readonly Lock _gate = new();
    private readonly Dictionary<string, OpenRun> _runs = [];

    /// <summary>The run, which the caller must then leave; null if the store does not hold it.</summary>
    public OpenRun? Enter(string id)
    {
        OpenRun? run;
        lock (_gate)
        {
            if (_runs.TryGetValue(id, out run))
                run.Enter();
        }

        if (run is null)
        {
            if (book.Request(id) is not { } stored)
                return null;
            var request = stored.ToRequest();
            lock (_gate)
            {
                if (!_runs.TryGetValue(id, out run))
                    _runs[id] = run = new OpenRun(id, stored, request, planner.Plan(request), clock);
                run.Enter();
            }
        }

        if (clock.GetElapsedTime(run.Checked) > WorkerReport.Beat)
            Check(run);
        return run;
    }

    /// <summary>One beat's work.</summary>
    public void Look()
    {
        List<OpenRun> busy;
        lock (_gate)
        {
            foreach (var run in _runs.Values.Where(run => run.Idle > Kept).ToList())
            {
                _runs.Remove(run.Id);
                run.Dispose();
            }

            busy = [.. _runs.Values.Where(run => run.Idle == TimeSpan.Zero)];
        }

        busy.ForEach(Check);
    }

    private void Check(OpenRun run)
    {
        try
        {
            // A run may have been deleted, and its id given to another.
            if (book.Find(run.Id) is not { HasEnded: false } status || status.Submitted != run.Submitted)
                Close(run);
            run.Checked = clock.GetTimestamp();
        }
        catch (Exception error) when (TaskFaults.IsUnavailable(error))
        {
            // The task meets the same outage, and reports it.
        }
    }

    private void Close(OpenRun run)
    {
        run.End();
        lock (_gate)
        {
            if (_runs.GetValueOrDefault(run.Id) == run)
                _runs.Remove(run.Id);
        }
    }
}
