using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Pipeline.Tests.Storage;
using static CounterfactualDensity.Distributed.Tests.Schedules.ScheduleRig;

namespace CounterfactualDensity.Distributed.Tests.Schedules;

public sealed class SchedulerTests
{
    /// <summary>
    /// A second run changes the store to claim, pin, keep results, record, release, and drop the old results.
    /// </summary>
    public static TheoryData<int> Changes => [1, 2, 3, 4, 5, 6];

    [SkippableFact]
    public void It_fires_at_the_due_time_and_not_before_or_again()
    {
        using var rig = new ScheduleRig("0 3 * * MON", "Europe/Oslo");
        var due = Time("2026-01-05T02:00Z");

        Assert.Equal(due, rig.StepAfter(due - rig.Clock.GetUtcNow() - TimeSpan.FromTicks(1)));
        Assert.Empty(rig.History);
        Assert.Equal(due.AddDays(7), rig.StepAfter(TimeSpan.FromTicks(1)));
        rig.NextDay();

        Assert.Equal(
            [(1, due, 0, FiringState.Finished)],
            rig.History.Select(entry => (entry.Number, entry.Due, entry.Missed, entry.State))
        );
        Assert.Single(rig.Runs.Submitted);
    }

    [SkippableTheory]
    // Oslo skips 02:00 to 03:00 on 29 March and repeats it on 25 October. Lord Howe repeats half an hour, 01:30 to
    // 02:00.
    [InlineData(
        "30 2 * * *",
        "Europe/Oslo",
        "2026-03-27T12:00Z",
        "2026-03-28T01:30Z 2026-03-29T01:00Z 2026-03-30T00:30Z"
    )]
    [InlineData(
        "30 2 * * *",
        "Europe/Oslo",
        "2026-10-23T12:00Z",
        "2026-10-24T00:30Z 2026-10-25T00:30Z 2026-10-26T01:30Z"
    )]
    [InlineData(
        "45 1 * * *",
        "Australia/Lord_Howe",
        "2026-04-03T00:00Z",
        "2026-04-03T14:45Z 2026-04-04T14:45Z 2026-04-05T15:15Z"
    )]
    public void A_daily_schedule_fires_once_a_day_through_a_clock_change(
        string cron,
        string zone,
        string start,
        string expected
    )
    {
        using var rig = new ScheduleRig(cron, zone, start);

        for (var quarter = 0; quarter < 3 * 24 * 4; quarter++)
            rig.StepAfter(TimeSpan.FromMinutes(15));

        Assert.Equal(expected.Split(' ').Select(Time), rig.History.Select(entry => entry.Started));
    }

    [SkippableFact]
    public void An_hourly_schedule_keeps_its_pace_through_a_repeated_hour()
    {
        using var rig = new ScheduleRig("0 * * * *", "Europe/Oslo", "2026-10-24T22:00Z");

        for (var half = 0; half < 10; half++)
            rig.StepAfter(TimeSpan.FromMinutes(30));

        Assert.Equal(
            Enumerable.Range(1, 5).Select(hours => Time("2026-10-24T22:00Z").AddHours(hours)),
            rig.History.Select(entry => entry.Due)
        );
    }

    [Fact]
    public void Downtime_gives_one_catch_up_run()
    {
        using var rig = new ScheduleRig();

        Assert.Equal(Time("2026-01-11T03:00Z"), rig.StepAfter(TimeSpan.FromDays(10)));

        Assert.Equal([(Time("2026-01-10T03:00Z"), 9)], rig.History.Select(entry => (entry.Due, entry.Missed)));
    }

    [Fact]
    public void A_coordinator_whose_clock_is_behind_fires_nothing_again()
    {
        using var rig = new ScheduleRig();
        rig.StepAfter(TimeSpan.FromDays(2));

        rig.Clock.AdjustTime(Time("2026-01-01T02:00Z"));
        rig.NextDay();
        rig.StepAfter(TimeSpan.FromHours(2));

        Assert.Single(rig.History);
    }

    [Fact]
    public void A_long_run_is_not_overlapped_and_keeps_its_snapshot()
    {
        using var rig = new ScheduleRig();
        rig.Runs.State = FiringState.Running;
        rig.NextDay();

        rig.Runs.Data = () => 2000;
        for (var day = 0; day < 3; day++)
            rig.NextDay();
        Assert.Equal(
            (FiringState.Running, Assert.Single(rig.Runs.Submitted).Key),
            (Assert.Single(rig.History).State, rig.History[0].Run)
        );

        rig.Runs.State = FiringState.Finished;
        rig.Step();
        Assert.Equal([(1000L, 0), (2000L, 2)], rig.History.Select(entry => (entry.Rows!.Value, entry.Missed)));
    }

    [Theory]
    [MemberData(nameof(Changes))]
    public void A_coordinator_that_dies_before_any_change_loses_and_repeats_nothing(int change) =>
        InterruptSecondRun(
            change,
            (rig, store) =>
            {
                Assert.Throws<IOException>(() => rig.Step(store));
                rig.Step();
            },
            _ => throw new IOException("Killed.")
        );

    [Theory]
    [MemberData(nameof(Changes))]
    public void A_second_coordinator_that_overtakes_at_any_change_makes_no_second_run(int change) =>
        InterruptSecondRun(change, (rig, store) => rig.Step(store), rig => rig.Step());

    [Fact]
    public void A_snapshot_that_loses_the_race_is_not_used()
    {
        using var rig = new ScheduleRig();
        rig.Runs.State = FiringState.Running;
        rig.Runs.Data = () =>
        {
            rig.Runs.Data = () => 2000;
            rig.Step();
            throw new InputException("The file was being replaced.");
        };

        rig.NextDay();

        Assert.Equal(
            (FiringState.Running, "2000"),
            (Assert.Single(rig.History).State, Assert.Single(rig.Runs.Submitted).Value)
        );
    }

    [Fact]
    public void Failed_runs_are_recorded_and_the_next_is_compared_with_the_last_good_one()
    {
        using var rig = new ScheduleRig();
        rig.NextDay();
        rig.Runs.Data = () => throw new InputException("There is no cohort.csv.");
        rig.NextDay();
        rig.Runs.Data = () => 1;
        rig.Runs.State = FiringState.Failed;
        rig.NextDay();
        rig.Runs.Data = () => 1500;
        rig.Runs.State = FiringState.Finished;
        rig.NextDay();
        rig.NextDay();

        Assert.Equal(
            [
                null,
                "There is no cohort.csv.",
                "There is no level 'placebo'.",
                "The data changed. 1,500 rows (+500); 1 estimate moved; 0 new cautions.",
                "Nothing changed.",
            ],
            rig.History.Select(entry => entry.State == FiringState.Failed ? entry.Reason : entry.Comparison?.Summary)
        );
        Assert.Equal(
            [(1, false), (4, true)],
            rig.History.Skip(3).Select(entry => (entry.ComparedWith!.Value, entry.DataUnchanged))
        );
        Assert.Equal([10, 15, 15], Assert.Single(rig.Book.Effects(Name)!).Points.Select(point => point.Estimate));
        Assert.Equal([3, 2], rig.Book.History(Name, limit: 2, before: 4)!.Select(entry => entry.Number));
    }

    [Theory]
    [InlineData(Scheduler.SnapshotAttempts - 1, "Finished")]
    [InlineData(Scheduler.SnapshotAttempts, "Failed")]
    public void An_unreachable_location_is_tried_a_bounded_number_of_times(int outages, string state)
    {
        using var rig = new ScheduleRig();
        var attempts = 0;
        rig.Runs.Data = () => ++attempts <= outages ? throw new IOException("Unreachable.") : 1000;

        rig.NextDay();
        rig.Step();
        Assert.Equal(1, attempts);
        for (var retry = 0; retry < 10; retry++)
            rig.StepAfter(Scheduler.SnapshotRetry);

        Assert.Equal((Scheduler.SnapshotAttempts, state), (attempts, Assert.Single(rig.History).State.ToString()));
    }

    [Fact]
    public void A_programming_error_in_a_snapshot_is_thrown_for_the_log_and_fails_only_that_run()
    {
        using var rig = new ScheduleRig();
        rig.Runs.Data = () => throw new InvalidCastException();

        Assert.Throws<InvalidCastException>(rig.NextDay);
        rig.Runs.Data = () => 1000;
        rig.NextDay();

        Assert.Equal([FiringState.Failed, FiringState.Finished], rig.History.Select(entry => entry.State));
        Assert.StartsWith("cfdensity met an unexpected error", rig.History[0].Reason);
    }

    private static void InterruptSecondRun(
        int change,
        Action<ScheduleRig, WatchedStore> act,
        Action<ScheduleRig> interruption
    )
    {
        using var rig = new ScheduleRig();
        rig.NextDay();
        rig.Runs.Data = () => 1500;
        rig.Clock.Advance(TimeSpan.FromDays(1));
        var changes = 0;

        act(rig, WatchedStore.OnChange(rig.Store, () =>
            {
                if (++changes == change)
                    interruption(rig);
            }));

        Assert.True(changes >= change, "The interruption did not strike.");
        Assert.Equal(
            [null, "The data changed. 1,500 rows (+500); 1 estimate moved; 0 new cautions."],
            rig.History.Select(entry => entry.Comparison?.Summary)
        );
        Assert.Equal(2, rig.Runs.Submitted.Count);
        Assert.Equal([1, 2], rig.Schedules.Read(Name)!.Outbox.Select(waiting => waiting.Number));
    }
}
