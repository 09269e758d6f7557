using CounterfactualDensity.Distributed.Coordination;
using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Observability;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;
using CounterfactualDensity.Pipeline.Tests.Running;
using CounterfactualDensity.Pipeline.Tests.Storage;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace CounterfactualDensity.Distributed.Tests.Coordination;

/// <summary>Who owns a run, in a folder store and on a fake clock. The test plays the other coordinator.</summary>
public sealed class RunSupervisorTests : IDisposable
{
    private const string Run = "run";
    private const string Other = "another coordinator";

    private static readonly TimeSpan AlmostAbandoned = RunSupervisor.Abandoned - TimeSpan.FromMilliseconds(1);

    private readonly TempFolder _folder = new();
    private readonly FakeTimeProvider _clock = new();
    private readonly TaskCompletionSource _ended = new();
    private readonly RunBook _book;
    private readonly Fleet _fleet;
    private readonly RunSupervisor _supervisor;
    private bool _isStoreDown;

    public RunSupervisorTests()
    {
        var store = new FolderStore(_folder.Root);
        _book = new RunBook(store);
        _book.Start(ToyPlan.Request, Run);
        _fleet = new Fleet(_ => Task.FromResult(true), () => null, mostInFlight: 8, _clock);
        _supervisor = new RunSupervisor(
            new DriverServices(
                new RunBook(WatchedStore.OnChange(store, RefuseIfDown)),
                new ArtifactStore(store),
                new Lineage(store),
                new ValueCache(),
                new Planner("1", BoostingEngine.FastTree, NeverPlan),
                _fleet,
                NullLogger<RunDriver>.Instance
            )
        );
    }

    private StoredStatus Stored => _book.Load(Run)!.Value.Stored;

    public void Dispose()
    {
        _isStoreDown = false;
        _supervisor.HandBack();
        _supervisor.Dispose();
        _ended.SetResult();
        _folder.Dispose();
    }

    [Fact]
    public void A_queued_run_is_taken_at_once_saved_at_each_beat_and_handed_back()
    {
        _supervisor.Look();
        Assert.Equal(Telemetry.InstanceName, Stored.Owner);
        Assert.Equal(RunState.Running, Stored.Status.State);
        LookAfter(RunSupervisor.Beat);
        Assert.Equal(2, Stored.Beat);

        _supervisor.HandBack();

        Assert.Null(Stored.Owner);
        Assert.Equal(0, Stored.Takeovers);
    }

    [Fact]
    public void A_run_is_left_while_its_owner_beats_and_taken_over_once_it_stops()
    {
        for (var beat = 0; beat < 3; beat++)
        {
            BeatAsOther();
            LookAfter(RunSupervisor.Beat);
            LookAfter(AlmostAbandoned);
            Assert.Equal(Other, Stored.Owner);
        }

        LookAfter(RunSupervisor.Abandoned - AlmostAbandoned);

        Assert.Equal(Telemetry.InstanceName, Stored.Owner);
        Assert.Equal(1, Stored.Takeovers);
    }

    [Fact]
    public void A_run_that_has_outlived_too_many_coordinators_fails()
    {
        BeatAsOther(RunSupervisor.MostTakeovers);
        _supervisor.Look();

        LookAfter(RunSupervisor.Abandoned);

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

    // The driver's thread waits here, so that only the supervisor changes the store.
    private IRunPlan NeverPlan(RunRequest request)
    {
        _ended.Task.Wait();
        throw new OperationCanceledException();
    }
}
