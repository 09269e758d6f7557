using System.Collections.Concurrent;
using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Observability;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Coordination;

/// <summary>
/// Finds the live runs that nobody drives, gives each a driver, and saves the status of its own. Reports through the
/// broker say when the store is worth a look; a slow survey makes up for any that are lost.
/// </summary>
internal sealed class RunSupervisor
{
    /// <summary>A run that has outlived this many coordinators may be what kills them.</summary>
    public const int MostTakeovers = 20;

    /// <summary>Further runs stay queued, for this coordinator or another.</summary>
    private const int MostRuns = 64;

    public static readonly TimeSpan Beat = TimeSpan.FromSeconds(1);
    public static readonly TimeSpan SurveyInterval = TimeSpan.FromSeconds(30);

    private readonly string _name;
    private readonly DriverServices _services;
    private readonly Action<CoordinatorReport> _report;
    private readonly Action<RunDriver> _launch;
    private readonly OthersRuns _others;
    private readonly ConcurrentDictionary<string, OwnedRun> _owned = new();
    private readonly HashSet<string> _unreadable = [];
    private long _surveyed;
    private int _owesSurvey = 1;
    private bool _wasFull;

    /// <param name="name">Tells this coordinator from every other, its own restarts included.</param>
    /// <param name="report">Sends to every coordinator, without waiting.</param>
    /// <param name="launch">Sees to it that the driver is stepped until its last step.</param>
    public RunSupervisor(
        string name,
        DriverServices services,
        Action<CoordinatorReport> report,
        Action<RunDriver> launch
    )
    {
        _name = name;
        _services = services;
        _report = report;
        _launch = launch;
        _others = new OthersRuns(services.Fleet);
        services.Book.Started += AskForSurvey;
        services.Book.Ended += NoteEnd;
    }

    /// <summary>Raised, on any thread, when the next look should not wait.</summary>
    public event Action? Woken;

    public int WaitingTasks => _owned.Values.Sum(run => run.Driver.WaitingTasks);

    private RunBook Book => _services.Book;

    private Fleet Fleet => _services.Fleet;

    // In a fixed order, so that a simulation replays.
    private IEnumerable<OwnedRun> Owned =>
        _owned.ToArray().OrderBy(run => run.Key, StringComparer.Ordinal).Select(run => run.Value);

    public void Hear(WorkerReport report)
    {
        if (report is not { Worker: not null, Batches: not null, Slots: >= 0 })
            return;
        if (Fleet.Pool.Hear(report.Worker, report.Slots))
            Fleet.Share.Reconsider();
        foreach (var batch in report.Batches)
        {
            if (
                batch is { Run: not null, Outcomes: not null }
                && batch.Outcomes.All(outcome => outcome is not null)
                && _owned.TryGetValue(batch.Run, out var run)
            )
                run.Driver.Post(batch);
        }
    }

    public void Hear(CoordinatorReport report)
    {
        if (report is not { Coordinator: not null, Runs: not null } || report.Coordinator == _name)
            return;
        var runs = report.Runs.OfType<string>().Where(StoreName.IsSegment).ToList();
        foreach (var run in runs)
            _others.NoteReport(run);
        if (report.HasNews || runs.Exists(_owned.ContainsKey))
            AskForSurvey();
    }

    /// <summary>One beat's work. One thread at a time calls this and <see cref="HandBack"/>.</summary>
    public void Look()
    {
        Fleet.Pool.ForgetSilent();
        var isInDoubt = Fleet.TakeDoubt() || !Fleet.ReachesStore;
        var fault = Try(() =>
        {
            foreach (var run in Owned.Where(run => isInDoubt || run.NeedsSaving()))
                Save(run, _name);
            if (TakeSurveyDue() || !Fleet.ReachesStore)
                Survey();
            ConsiderEach(_others.Silent());
        });
        if (fault is not null && Fleet.ReachesStore)
            _services.Log.StoreUnreachable(fault);
        Fleet.ReachesStore = fault is null;
        if (!_owned.IsEmpty)
            Report(hasNews: false);
    }

    /// <summary>Stops driving, so that the next coordinator can take the runs at once.</summary>
    public void HandBack()
    {
        foreach (var run in Owned)
        {
            run.Driver.Dispose();
            Try(() => Save(run, null));
        }

        if (_owned.IsEmpty)
            return;
        _owned.Clear();
        Report(hasNews: true);
    }

    private static string? Try(Action action)
    {
        try
        {
            action();
            return null;
        }
        catch (Exception error) when (TaskFaults.IsUnavailable(error))
        {
            return error.Message;
        }
    }

    private void Report(bool hasNews) =>
        _report(new CoordinatorReport(_name, [.. Owned.Select(run => run.Stored.Status.Id)], hasNews));

    private void AskForSurvey()
    {
        Volatile.Write(ref _owesSurvey, 1);
        Woken?.Invoke();
    }

    private bool TakeSurveyDue() =>
        Interlocked.Exchange(ref _owesSurvey, 0) == 1
        || _services.Clock.GetElapsedTime(_surveyed) >= SurveyInterval
        || (_wasFull && _owned.Count < MostRuns);

    private void NoteEnd(RunStatus run)
    {
        _services.Log.NoteEnd(run);
        Telemetry.CountRun(run.State);
        if (run.State != RunState.Cancelled)
            return;
        AskForSurvey();
        Report(hasNews: true);
    }

    private void Save(OwnedRun run, string? owner)
    {
        var next = run.Stored with { Status = run.Driver.Status, Owner = owner, Beat = run.Stored.Beat + 1 };
        if (Book.TrySave(next, run.Version) is not { } version)
            Confirm(run);
        else if (next.Status.HasEnded)
            Drop(run);
        else
            run.NoteSaved(next, version);
    }

    /// <summary>Lets a run go unless the store says that it is live and this coordinator's.</summary>
    private void Confirm(OwnedRun run)
    {
        var id = run.Stored.Status.Id;
        if (Book.Load(id) is ({ Status.HasEnded: false } current, var version) && current.Owner == _name)
        {
            // A save may have gone through although its answer was lost.
            if (version != run.Version)
                run.NoteSaved(current, version);
            return;
        }

        _services.Log.RunLeft(id);
        Drop(run);
    }

    private void Drop(OwnedRun run)
    {
        run.Driver.Dispose();
        _owned.TryRemove(run.Stored.Status.Id, out _);
    }

    private void Survey()
    {
        _surveyed = _services.Clock.GetTimestamp();
        _wasFull = false;
        foreach (var run in Owned)
            Confirm(run);
        ConsiderEach(Book.LiveIds());
    }

    private void ConsiderEach(IEnumerable<string> ids)
    {
        foreach (var id in ids)
        {
            _wasFull |= _owned.Count >= MostRuns;
            if (_owned.ContainsKey(id) || _owned.Count >= MostRuns)
            {
                _others.Forget(id);
                continue;
            }

            try
            {
                Consider(id);
            }
            catch (Exception error)
            {
                // One run that cannot be read must not hold up the others. The next survey tries it again.
                _others.Forget(id);
                if (_unreadable.Add(id))
                    _services.Log.RunCrashed(
                        id,
                        TaskFaults.IsUnavailable(error) ? error.Message : ErrorText.Trace(error)
                    );
            }
        }
    }

    private void Consider(string id)
    {
        // A start may have been cut short between its request and its status.
        var loaded = Book.Load(id) ?? (Book.Admit(id) is null ? null : Book.Load(id));
        if (loaded is not ({ Status.HasEnded: false } stored, var version))
        {
            _others.Forget(id);
            Book.Retire(id);
            return;
        }

        var isTakeover = stored.Owner is not null && stored.Owner != _name;
        _others.NoteVersion(id, version);
        if (isTakeover && !_others.Silent().Contains(id))
            return;
        var takeovers = stored.Takeovers + (isTakeover ? 1 : 0);
        if (takeovers > MostTakeovers)
            GiveUp(stored.Status, version);
        else
            Claim(stored with { Owner = _name, Beat = stored.Beat + 1, Takeovers = takeovers }, version);
    }

    private void GiveUp(RunStatus run, string version)
    {
        var failed = run with
        {
            State = RunState.Failed,
            Ended = _services.Clock.GetUtcNow(),
            Reason = $"{MostTakeovers} coordinators vanished while they drove this run, perhaps for lack of memory.",
            Notice = null,
        };
        Book.TrySave(new StoredStatus(failed), version);
    }

    private void Claim(StoredStatus stored, string version)
    {
        var claimed = stored with { Status = stored.Status with { State = RunState.Running } };
        if (Book.TrySave(claimed, version) is not { } saved)
            return;
        var id = claimed.Status.Id;
        _others.Forget(id);
        _services.Log.RunTakenUp(id, claimed.Takeovers);
        var driver = new RunDriver(claimed.Status, _services);
        _owned[id] = new OwnedRun(driver, claimed, saved, _services.Clock);
        _launch(driver);
    }
}
