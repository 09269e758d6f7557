using System.Collections.Concurrent;
using System.Globalization;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.StudyFiles;
using Microsoft.Extensions.Time.Testing;

namespace CounterfactualDensity.Distributed.Tests.Schedules;

/// <summary>A schedule in a real folder store, on a fake clock. Each step uses a new scheduler, as after a restart.</summary>
internal sealed class ScheduleRig : IDisposable
{
    public const string Name = "registry";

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
        Book.Add(Study, replace: false);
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

/// <summary>Stands in for the coordinator. The data is a number of rows, and the effect is a hundredth of it.</summary>
internal sealed class FakeRuns : IScheduledRuns
{
    /// <summary>The data's hash, by run.</summary>
    public ConcurrentDictionary<string, string> Submitted { get; } = [];

    public HashSet<string> Cancelled { get; } = [];

    public Func<int> Data { get; set; } = () => 1000;

    /// <summary>How a run stands when it is asked.</summary>
    public FiringState State { get; set; } = FiringState.Finished;

    public void CheckLocation(Study study)
    {
        if (!study.Data.Location.StartsWith("/data/", StringComparison.Ordinal))
            throw new InputException("The location is not allowed.");
    }

    public string Snapshot(Study study) => Data().ToString(CultureInfo.InvariantCulture);

    public RunEnd? Follow(string run, Study study, string dataHash)
    {
        var rows = int.Parse(Submitted.GetOrAdd(run, dataHash), CultureInfo.InvariantCulture);
        var effect = new EstimateRow("1", "0", Estimands.MeanDifference, "", "") { Estimate = rows / 100.0, Se = 1 };
        var results = new StudyResults(
            study.Name,
            0.95,
            "a",
            ["0", "1"],
            "0",
            rows,
            [],
            [new("y", "all", ResultStatus.Ok, "", rows) { Estimates = [effect] }],
            []
        );
        return State switch
        {
            FiringState.Running => null,
            FiringState.Failed => new RunEnd(State, "There is no level 'placebo'.", null),
            _ => new RunEnd(State, null, results),
        };
    }

    public void Cancel(string run) => Cancelled.Add(run);
}
