using System.Diagnostics.Metrics;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Pipeline.Tests.Storage;
using static CounterfactualDensity.Distributed.Tests.Schedules.ScheduleRig;

namespace CounterfactualDensity.Distributed.Tests.Schedules;

public sealed class ScheduleControlTests : IDisposable
{
    private readonly ScheduleRig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public void A_paused_schedule_runs_only_when_asked_and_owes_nothing_once_resumed()
    {
        _rig.Book.Pause(Name);
        Assert.Null(_rig.StepAfter(TimeSpan.FromDays(10)));
        Assert.Empty(_rig.History);

        _rig.Book.RunNow(Name);
        _rig.NextDay();
        _rig.Book.Resume(Name);

        Assert.Equal(Time("2026-01-12T03:00Z"), _rig.Step());
        Assert.Equal([(FiringState.Finished, 0)], _rig.History.Select(entry => (entry.State, entry.Missed)));
    }

    [Fact]
    public void Resuming_what_is_not_paused_keeps_the_run_that_is_owed()
    {
        _rig.Clock.Advance(TimeSpan.FromDays(1));

        Assert.Equal(Time("2026-01-01T03:00Z"), _rig.Book.Resume(Name)!.Next);
    }

    [Fact]
    public void Two_coordinators_that_are_asked_at_once_start_one_run()
    {
        var racing = WatchedStore.OnChange(_rig.Store, () => _rig.Book.RunNow(Name));
        var other = new ScheduleBook(new ScheduleStore(racing), _rig.Runs, _rig.Clock);

        Assert.Throws<ConflictException>(() => other.RunNow(Name));
        Assert.Equal(Time("2026-01-01T03:00Z"), _rig.Step());
        Assert.Single(_rig.Runs.Submitted);
    }

    [Fact]
    public void A_study_that_does_not_fit_is_refused_unless_it_is_already_the_schedules()
    {
        _rig.Runs.Fit = () => throw new InputException("There is no column 'x'.");

        Assert.Throws<InputException>(() => _rig.Book.Add(_rig.Study with { Folds = 3 }, replace: true, Ada));
        Assert.EndsWith("no column 'x'.", _rig.Book.Add(_rig.Study, replace: false, Ada).Warning);
    }

    [Fact]
    public void A_warning_stays_until_a_run_has_ended()
    {
        _rig.Runs.Fit = () => "No data.";
        _rig.Book.Add(_rig.Study with { Folds = 3 }, replace: true, Ada);

        Assert.Equal("No data.", _rig.Book.Find(Name)!.Warning);
        _rig.NextDay();
        Assert.Null(_rig.Book.Find(Name)!.Warning);
    }

    [Fact]
    public void Following_a_live_run_only_reads()
    {
        _rig.Runs.State = FiringState.Running;
        _rig.NextDay();
        var calls = new List<StoreCall>();

        _rig.Step(new WatchedStore(_rig.Store) { Before = (call, _) => calls.Add(call) });

        Assert.Equal([StoreCall.Read], calls);
    }

    [Fact]
    public void The_gauge_finds_the_last_success_in_the_history_and_is_collected_without_the_store()
    {
        _rig.NextDay();
        _rig.Runs.State = FiringState.Partial;
        _rig.NextDay();
        var store = new WatchedStore(_rig.Store);
        using var gauge = new SuccessGauge(new ScheduleStore(store));
        new Scheduler(_rig.Schedules, _rig.Runs, _rig.Clock, announces: false, gauge: gauge).Advance(Name, default);
        store.Before = (_, _) => Assert.Fail("It read the store.");
        var seen = new List<string>();
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, own) =>
        {
            if (instrument.Meter == gauge.Meter)
                own.EnableMeasurementEvents(instrument);
        };
        listener.SetMeasurementEventCallback<long>((_, value, tags, _) => seen.Add($"{value} {tags[0]} {tags[1]}"));
        listener.Start();

        listener.RecordObservableInstruments();
        gauge.KeepOnly([]);
        listener.RecordObservableInstruments();

        Assert.Equal([$"{Time("2026-01-02T00:00Z").ToUnixTimeSeconds()} [schedule, registry] [team, default]"], seen);
    }
}
