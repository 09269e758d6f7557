using System.Globalization;
using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.StudyFiles;
using Microsoft.Extensions.Time.Testing;

namespace CounterfactualDensity.Distributed.Tests.Schedules;

/// <summary>
/// A schedule in a real folder store, on a fake clock. Each step uses a new scheduler, as after a restart.
/// </summary>
internal sealed class ScheduleRig : IDisposable
{
    public static readonly ScheduleName Name = new("registry");
    public static readonly Caller Ada = new("ada", Role.Write, Caller.DefaultTeam);

    private readonly TempFolder _folder = new();

    public ScheduleRig(string cron = "0 3 * * *", string zone = "UTC", string start = "2026-01-01T00:00Z")
    {
        if (zone != "UTC")
            OptionalTools.RequireTimeZones();
        Clock = new FakeTimeProvider(Time(start));
        Store = new FolderStore(_folder.Root);
        Schedules = new ScheduleStore(Store);
        Book = new ScheduleBook(Schedules, Runs, Clock);
        Study = StudyFile.Parse(
            "{name: registry, data: /data/cohort.csv, treatment: a, outcomes: [y], covariates: [x]}",
            "study"
        ) with
        {
            Schedule = new(cron, zone),
        };
        Book.Add(Study, replace: false, Ada);
    }

    public FakeTimeProvider Clock { get; }

    public FakeRuns Runs { get; } = new();

    public IStore Store { get; }

    public ScheduleStore Schedules { get; }

    public ScheduleBook Book { get; }

    public Study Study { get; }

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<HistoryEntry> History => [.. Book.History(Name)!.Reverse()];

    public static DateTimeOffset Time(string text) => DateTimeOffset.Parse(text, CultureInfo.InvariantCulture);

    public DateTimeOffset? Step(IStore? through = null) =>
        new Scheduler(new ScheduleStore(through ?? Store), Runs, Clock, announces: true).Advance(
            Name,
            CancellationToken.None
        );

    public DateTimeOffset? StepAfter(TimeSpan wait)
    {
        Clock.Advance(wait);
        return Step();
    }

    public void NextDay() => StepAfter(TimeSpan.FromDays(1));

    public void Dispose() => _folder.Dispose();
}
