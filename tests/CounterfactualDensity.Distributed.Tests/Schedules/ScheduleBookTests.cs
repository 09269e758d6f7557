using System.Text;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Pipeline.Storage;
using static CounterfactualDensity.Distributed.Tests.Schedules.ScheduleRig;

namespace CounterfactualDensity.Distributed.Tests.Schedules;

public sealed class ScheduleBookTests
{
    [Theory]
    [InlineData("other", "0 3 * *", "UTC", "/data/a.csv", "schedule.cron '0 3 * *' is not valid")]
    [InlineData("other", "61 3 * * *", "UTC", "/data/a.csv", "is not valid")]
    [InlineData("other", "H 3 * * *", "UTC", "/data/a.csv", "is not valid")]
    [InlineData("other", "", "UTC", "/data/a.csv", "is not valid")]
    [InlineData("other", "0 3 30 2 *", "UTC", "/data/a.csv", "is never due")]
    [InlineData("other", "0 3 * * *", "Europe/Olso", "/data/a.csv", "'Europe/Olso' is not known")]
    [InlineData("other", "0 3 * * *", "Europe", "/data/a.csv", "'Europe' is not known")]
    [InlineData("a/b", "0 3 * * *", "UTC", "/data/a.csv", "cannot name a schedule")]
    [InlineData("other", "0 3 * * *", "UTC", "/elsewhere/a.csv", "not allowed")]
    [InlineData("registry", "0 4 * * *", "UTC", "/data/a.csv", "exists with another study")]
    public void What_cannot_be_scheduled_is_refused_and_changes_nothing(
        string name,
        string cron,
        string zone,
        string data,
        string message
    )
    {
        using var rig = new ScheduleRig();
        var before = rig.Book.List(Ada);
        var study = rig.Study with
        {
            Name = name,
            Schedule = new(cron, zone),
            Data = rig.Study.Data with { Location = data },
        };

        Assert.Contains(message, Assert.Throws<InputException>(() => rig.Book.Add(study, replace: false, Ada)).Message);
        Assert.Equal(before, rig.Book.List(Ada));
    }

    [Fact]
    public void Adding_the_same_study_again_keeps_the_run_that_is_owed()
    {
        using var rig = new ScheduleRig();
        rig.Clock.Advance(TimeSpan.FromDays(1));

        Assert.Equal(Time("2026-01-01T03:00Z"), rig.Book.Add(rig.Study, replace: false, Ada).Next);
    }

    [Fact]
    public void A_replaced_study_continues_the_history_from_now()
    {
        using var rig = new ScheduleRig();
        rig.NextDay();

        var view = rig.Book.Add(rig.Study with { Schedule = new("0 12 * * *") }, replace: true, Ada);
        rig.NextDay();

        Assert.Equal(Time("2026-01-02T12:00Z"), view.Next);
        Assert.Equal([null, 1], rig.History.Select(entry => entry.ComparedWith));
    }

    [Fact]
    public void Removal_cancels_the_run_and_a_namesake_starts_afresh()
    {
        using var rig = new ScheduleRig();
        rig.NextDay();
        rig.Runs.State = FiringState.Running;
        rig.NextDay();
        var running = rig.History[1].Run!;

        Assert.True(rig.Book.Remove(Name));

        Assert.Equal([running], rig.Runs.Cancelled);
        Assert.Empty(rig.Store.List("schedules"));
        Assert.False(rig.Book.Remove(Name));
        rig.Book.Add(rig.Study, replace: false, Ada);
        rig.NextDay();
        Assert.Equal((1, 3), (Assert.Single(rig.History).Number, rig.Runs.Submitted.Count));
    }

    [Theory]
    [InlineData("{\"format_version\":3,\"content\":{}}", "has format version 3")]
    [InlineData("{\"format_version\":1,\"content\":{}}", "is damaged")]
    [InlineData("{\"format_ver", "is damaged")]
    public void An_unreadable_schedule_is_shown_as_such_and_hides_no_other(string content, string problem)
    {
        using var rig = new ScheduleRig();
        rig.NextDay();
        rig.Store.Write("schedules/history/lost/1.json", [1]);
        rig.Store.Write("schedules/current/later", Encoding.UTF8.GetBytes(content));

        Assert.Collection(
            rig.Book.List(Ada),
            later => Assert.Contains(problem, later.Problem),
            registry => Assert.Null(registry.Problem)
        );
        Assert.True(rig.Book.Remove(new("later")));
        Assert.Empty(rig.Store.List("schedules/history/lost"));
        Assert.NotNull(rig.History[0].Rows);
        Assert.Single(rig.Book.List(Ada));
    }

    [SkippableFact]
    public void A_schedule_in_format_1_still_fires()
    {
        OptionalTools.RequireTimeZones();
        using var rig = new ScheduleRig(start: "2026-01-03T00:00Z");
        rig.Store.Write(
            "schedules/current/registry",
            """
            {"format_version": 1, "content": {"id": "a1", "name": "registry",
            "when": {"cron": "0 3 * * *", "time_zone": "Europe/Oslo"},
             "study": "{data: /data/cohort.csv, treatment: a, outcomes: [y], covariates: [x]}",
             "created": "2026-01-01T00:00:00+00:00", "since": "2026-01-01T02:00:00+00:00",
             "ended": 0, "current": null, "baseline": null, "outbox": []}}
            """u8.ToArray()
        );

        rig.Step();

        Assert.Equal(Time("2026-01-02T02:00Z"), Assert.Single(rig.History).Due);
    }
}
