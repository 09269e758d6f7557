using CounterfactualDensity.Distributed.Coordination;
using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tests.Running;
using CounterfactualDensity.Pipeline.Tests.Storage;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace CounterfactualDensity.Distributed.Tests.Coordination;

/// <summary>Who owns a run, in a folder store and on a fake clock. The test plays the other coordinator.</summary>
public sealed class RunSupervisorTests : IDisposable
{
    private const string Run = "run";
    private const string Own = "this coordinator";
    private const string Other = "another coordinator";

    private static readonly TimeSpan AlmostAbandoned = OthersRuns.Abandoned - TimeSpan.FromMilliseconds(1);

    private readonly TempFolder _folder = new();
    private readonly FakeTimeProvider _clock = new();
    private readonly List<CoordinatorReport> _reports = [];
    private readonly RunBook _book;
    private readonly Fleet _fleet;
    private readonly RunSupervisor _supervisor;
    private QueueView? _queue = new(Workers: 0, ConnectedSince: 0, EmptyAt: 0);
    private bool _isStoreDown;

    public RunSupervisorTests()
    {
        var store = new FolderStore(_folder.Root);
        _book = new RunBook(store);
        _book.Start(ToyPlan.Request, Run);
        _fleet = new Fleet(_ => Task.FromResult(true), () => _queue, mostInFlight: 8, _clock);
        _supervisor = new RunSupervisor(
            Own,
            new DriverServices(
                new RunBook(WatchedStore.OnChange(store, RefuseIfDown)),
                new ArtifactStore(store),
                new Lineage(store),
                new ValueCache(),
                new Planner("1", BoostingEngine.FastTree, request => new ScriptedPlan(request)),
                _fleet,
                NullLogger<RunDriver>.Instance
            ),
            _reports.Add,
            // No driver takes a step, so that only the supervisor changes the store.
            launch: _ => { }
        );
    }

    private StoredStatus Stored => _book.Load(Run)!.Value.Stored;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_queued_run_is_taken_at_once_reported_at_each_beat_and_handed_back()
    {
        _supervisor.Look();
        Assert.Equal(Own, Stored.Owner);
        Assert.Equal(RunState.Running, Stored.Status.State);
        LookAfter(RunSupervisor.Beat);
        Assert.Equal(1, Stored.Beat);
        Assert.Equal([Run, Run], _reports.SelectMany(report => report.Runs));

        _supervisor.HandBack();
        Assert.True(_reports[^1].HasNews);

        Assert.Null(Stored.Owner);
        Assert.Equal(0, Stored.Takeovers);
    }

    [Fact]
    public void A_run_is_not_taken_over_while_no_report_could_be_heard()
    {
        BeatAsOther();
        _queue = null;
        _supervisor.Look();
        LookAfter(TimeSpan.FromHours(1));
        _queue = new QueueView(0, _clock.GetTimestamp(), 0);
        LookAfter(AlmostAbandoned);

        Assert.Equal(Other, Stored.Owner);
    }

    [Fact]
    public void A_run_is_left_while_its_owner_saves_or_reports_it_and_taken_over_once_both_stop()
    {
        for (var beat = 0; beat < 3; beat++)
        {
            BeatAsOther();
            LookAfter(OthersRuns.Abandoned);
            Assert.Equal(Other, Stored.Owner);
        }

        for (var beat = 0; beat < 9; beat++)
        {
            _supervisor.Hear(new CoordinatorReport(Other, [Run], HasNews: false));
            LookAfter(AlmostAbandoned);
            Assert.Equal(Other, Stored.Owner);
        }

        LookAfter(OthersRuns.Abandoned - AlmostAbandoned);

        Assert.Equal(Own, Stored.Owner);
        Assert.Equal(1, Stored.Takeovers);
    }

    [Fact]
    public void A_run_that_has_outlived_too_many_coordinators_fails()
    {
        BeatAsOther(RunSupervisor.MostTakeovers);
        _supervisor.Look();

        LookAfter(OthersRuns.Abandoned);

        Assert.Equal(RunState.Failed, Stored.Status.State);
        Assert.Equal(_clock.GetUtcNow(), Stored.Status.Ended);
        Assert.Empty(_book.LiveIds());
    }

    [Fact]
    public void An_owner_that_was_taken_over_writes_no_more()
    {
        _supervisor.Look();
        BeatAsOther();

        LookAfter(RunSupervisor.Beat);
        _supervisor.HandBack();

        Assert.Equal(Other, Stored.Owner);
    }

    [Fact]
    public void An_outage_of_the_store_holds_the_fleet_and_loses_no_run()
    {
        _supervisor.Look();
        _isStoreDown = true;
        _fleet.DoubtStore();
        LookAfter(TimeSpan.FromHours(1));
        Assert.False(_fleet.ReachesStore);

        _isStoreDown = false;
        LookAfter(RunSupervisor.Beat);

        Assert.True(_fleet.ReachesStore);
        Assert.Equal(2, Stored.Beat);
        Assert.Equal(0, Stored.Takeovers);
    }

    [Fact]
    public void A_silent_worker_no_longer_counts()
    {
        _supervisor.Hear(new WorkerReport("silent", 4, []));
        LookAfter(5 * WorkerReport.Beat);
        _supervisor.Hear(new WorkerReport("live", 2, []));
        Assert.Equal(6, _fleet.Slots);

        LookAfter(RunSupervisor.Beat);

        Assert.Equal(2, _fleet.Slots);
    }

    private void LookAfter(TimeSpan wait)
    {
        _clock.Advance(wait);
        _supervisor.Look();
    }

    private void BeatAsOther(int takeovers = 0)
    {
        var (stored, version) = _book.Load(Run)!.Value;
        _book.TrySave(stored with { Owner = Other, Beat = stored.Beat + 1, Takeovers = takeovers }, version);
    }

    private void RefuseIfDown()
    {
        if (_isStoreDown)
            throw new IOException("Unreachable.");
    }
}
