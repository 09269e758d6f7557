using CounterfactualDensity.Distributed.Coordination;
using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tests.Running;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace CounterfactualDensity.Distributed.Tests.Coordination;

/// <summary>One task on its way to the workers, on a fake clock. The test plays the broker and the workers.</summary>
public sealed class DispatcherTests : IDisposable
{
    private static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(1);

    private readonly TempFolder _folder = new();
    private readonly FakeTimeProvider _clock = new();
    private readonly List<ComputeBatch> _sent = [];
    private readonly Reconciler _reconciler;
    private readonly Fleet _fleet;
    private readonly Dispatcher _dispatcher;
    private Task<bool> _confirmation = Task.FromResult(true);
    private QueueView _queue;

    public DispatcherTests()
    {
        var store = new FolderStore(_folder.Root);
        var context = new TaskContext(new ArtifactStore(store), new ValueCache(), null, CancellationToken.None);
        var lease = new RunLease(store, "leases/cluster/run", "hash");
        _reconciler = new Reconciler(new ToyPlan(1, 1), ToyPlan.Request, context, lease);
        _reconciler.Advance(1, default);
        _queue = new QueueView(Workers: 1, ConnectedSince: _clock.GetTimestamp(), EmptyAt: 0);
        _fleet = new Fleet(Send, () => _queue, mostInFlight: 8, _clock);
        var claim = new FairShare.Claim(() => { });
        _dispatcher = new Dispatcher("run", "1", _reconciler, _fleet, claim, NullLogger.Instance);
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_task_that_throws_waits_longer_before_each_attempt_and_fails_on_the_third()
    {
        TickAfter(TimeSpan.Zero);
        Finish(TaskVerdict.Failed);
        AssertSentAgainAfter(TimeSpan.FromSeconds(0.5));
        Finish(TaskVerdict.Failed);
        AssertSentAgainAfter(TimeSpan.FromSeconds(1));
        Finish(TaskVerdict.Failed);
        TickAfter(TimeSpan.FromHours(1));

        Assert.Equal(3, _sent.Count);
        Assert.Equal("prepare failed: No. (3 attempts)", Assert.Single(_reconciler.Failures).Value);
    }

    [Fact]
    public void Attempts_during_an_outage_of_the_store_do_not_count()
    {
        for (var attempt = 1; attempt <= 2 * Attempts.Most(Setback.Unavailable); attempt++)
        {
            _fleet.ReachesStore = true;
            TickAfter(TimeSpan.Zero);
            _fleet.ReachesStore = false;
            Finish(TaskVerdict.Unavailable);
            TickAfter(TimeSpan.FromHours(1));

            Assert.Equal(attempt, _sent.Count);
        }

        Assert.Empty(_reconciler.Failures);
    }

    [Fact]
    public void Trouble_is_shown_for_fifteen_seconds()
    {
        TickAfter(TimeSpan.Zero);
        Finish(TaskVerdict.Failed);

        _clock.Advance(TimeSpan.FromSeconds(15) - Moment);
        Assert.Equal("Retrying prepare: No.", _dispatcher.Trouble);
        _clock.Advance(Moment);
        Assert.Null(_dispatcher.Trouble);
    }

    [Fact]
    public void A_batch_may_wait_in_the_queue_for_ever_but_is_sent_again_soon_after_it_vanishes()
    {
        TickAfter(TimeSpan.Zero);
        TickAfter(TimeSpan.FromDays(1));
        TickAfter(TimeSpan.FromDays(1));
        Assert.Single(_sent);

        _queue = _queue with { EmptyAt = _clock.GetTimestamp() };
        TickAfter(TimeSpan.Zero);

        AssertSentAgainAfter(Flight.Unclaimed + Moment);
    }

    [Fact]
    public void A_batch_that_the_broker_refuses_is_sent_again_at_once()
    {
        _confirmation = Task.FromResult(false);
        TickAfter(TimeSpan.Zero);
        TickAfter(TimeSpan.Zero);

        Assert.Equal(2, _sent.Count);
    }

    [Fact]
    public void A_batch_is_kept_while_its_worker_speaks_of_it_and_given_up_after_a_silence()
    {
        TickAfter(TimeSpan.Zero);
        for (var beat = 0; beat < 5; beat++)
        {
            Report(BatchEvent.Held);
            TickAfter(Flight.Silence);
        }

        Assert.Single(_sent);
        Report(BatchEvent.Held);
        AssertSentAgainAfter(Flight.Silence + Moment);
    }

    [Fact]
    public void Silence_counts_only_from_when_reports_could_be_heard_again()
    {
        TickAfter(TimeSpan.Zero);
        Report(BatchEvent.Held);
        _clock.Advance(TimeSpan.FromHours(1));
        _queue = _queue with { ConnectedSince = _clock.GetTimestamp() };

        AssertSentAgainAfter(Flight.Silence + Moment);
    }

    [Fact]
    public void A_task_that_lost_two_workers_runs_alone_and_a_late_success_still_counts()
    {
        TickAfter(TimeSpan.Zero);
        for (var death = 0; death < 2; death++)
        {
            Report(BatchEvent.Started);
            Report(BatchEvent.Interrupted);
            TickAfter(Flight.Reprieve + Moment);
            TickAfter(TimeSpan.FromSeconds(1));
        }

        Assert.Equal([false, false, true], _sent.Select(batch => batch.Alone));
        Finish(TaskVerdict.Done, _sent[0]);
        Assert.Equal(1, _reconciler.Progress.Done);
    }

    [Fact]
    public void A_batch_that_the_broker_takes_back_from_a_live_worker_is_left_with_it()
    {
        TickAfter(TimeSpan.Zero);
        Report(BatchEvent.Started);
        Report(BatchEvent.Interrupted);
        TickAfter(WorkerReport.Beat);
        Report(BatchEvent.Held);
        TickAfter(2 * Flight.Reprieve);

        Assert.Single(_sent);
        Assert.Contains("consumer_timeout", _dispatcher.Trouble);
    }

    [Fact]
    public void Silence_during_an_alarm_is_no_workers_fault()
    {
        TickAfter(TimeSpan.Zero);
        Report(BatchEvent.Started);
        _queue = _queue with { Alarm = "low on disk" };
        TickAfter(TimeSpan.FromHours(1));

        Assert.Null(_dispatcher.Trouble);
    }

    private Task<bool> Send(ComputeBatch batch)
    {
        _sent.Add(batch);
        return _confirmation;
    }

    private void TickAfter(TimeSpan wait)
    {
        _clock.Advance(wait);
        _dispatcher.GiveUpOnLost();
        _dispatcher.SendReady();
    }

    private void Report(BatchEvent what) => _dispatcher.Hear(new BatchReport("run", _sent[^1].Batch, what));

    private void Finish(TaskVerdict verdict, ComputeBatch? batch = null)
    {
        batch ??= _sent[^1];
        var outcome = new TaskOutcome(batch.Tasks[0], verdict, "No.");
        _dispatcher.Hear(new BatchReport("run", batch.Batch, BatchEvent.Finished) { Outcomes = [outcome] });
        _dispatcher.RecordOutcomes();
    }

    private void AssertSentAgainAfter(TimeSpan wait)
    {
        var before = _sent.Count;
        TickAfter(wait - Moment);
        Assert.Equal(before, _sent.Count);
        TickAfter(Moment);
        Assert.Equal(before + 1, _sent.Count);
    }
}
