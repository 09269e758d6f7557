using CounterfactualDensity.Docs.Tests.Cohort;

namespace CounterfactualDensity.Docs.Tests.Tutorial;

/// <summary>An estimate of the tutorial's last table, beside the truth.</summary>
internal sealed record Comparison(string Label, Estimate Estimate, double Truth);

/// <summary>Where each number in the prose of the README and the tutorial comes from.</summary>
internal sealed class Quotes(ReadersFolder folder)
{
    private const string Tail = "(160,inf)";
    private const string Diabetic = "diabetes=Yes";
    private const string NotDiabetic = "diabetes=No";

    private readonly Estimates _readme = new(folder[Walkthrough.ReadmeResults]);
    private readonly Estimates _pressure = new(folder["results"]);
    private readonly Estimates _stroke = new(folder["stroke"]);

    public Quote[] OfReadme() =>
        [
            new("# simulated patients", CohortFile.Rows),
            new("moves the mean by # mmHg (95% CI # to #)", _readme.Of("mean_difference").Numbers),
            new("from #% to #%", TailPercent(_readme, "standard"), TailPercent(_readme, "new")),
        ];

    public Quote[] OfTutorial() =>
        [
            new("# simulated patients", CohortFile.Rows),
            new("Of # patients, # started", CohortFile.Rows, TreatedRows()),
            new("# mmHg (95% CI # to #)", _pressure.Of("mean_difference").Numbers),
            new("#% against #% would", TailPercent(_pressure, "new"), TailPercent(_pressure, "standard")),
            new("a difference of # percentage points (# to #)", TailDifference.Numbers),
            new("# mmHg (# to #) with diabetes", MeanDifference(Diabetic).Numbers),
            new("# mmHg (# to #) without", MeanDifference(NotDiabetic).Numbers),
            new("stroke was #% against #%", StrokePercent("new"), StrokePercent("standard")),
            new("risk ratio #, # to #", _stroke.Of("event_probability_ratio", "2").Numbers),
            new("between # and # percentage points", TailBound("low").Value, TailBound("high").Value),
            new("95% CI from # to #", TailBound("low").Lower, TailBound("high").Upper),
            new("at least # percentage points (lower confidence limit #)", TailBound("low").Numbers[..2]),
            new("reaches zero at odds of #", _pressure.Of("tipping_point", "limit", Diabetic).Value),
            new("baseline pressure moves the odds by #", _pressure.Check("covariate_odds", "sbp_baseline")),
            .. WithTruth()
                .Select(row => new Quote($"| {row.Label} | # | # to # | # |", [.. row.Estimate.Numbers, row.Truth])),
        ];

    public Comparison[] WithTruth() =>
        [
            new("Mean pressure, mmHg", MeanDifference("all"), Truth.Difference(course => course.Pressure)),
            new("With diabetes", MeanDifference(Diabetic), Truth.Difference(course => course.Pressure, true)),
            new("Without diabetes", MeanDifference(NotDiabetic), Truth.Difference(course => course.Pressure, false)),
            new("Above 160 mmHg, points", TailDifference, Truth.Difference(course => course.Pressure > 160 ? 100 : 0)),
            new(
                "Stroke by two years, points",
                _stroke.Of("event_probability_difference", "2").InPercent,
                Truth.Difference(course => 100 * course.StrokeRisk(years: 2))
            ),
        ];

    private Estimate TailDifference => _pressure.Of("probability_difference", Tail).InPercent;

    private static double TailPercent(Estimates results, string arm) =>
        results.Of("probability", Tail, arm: arm).InPercent.Value;

    private Estimate MeanDifference(string subgroup) => _pressure.Of("mean_difference", subgroup: subgroup);

    private Estimate TailBound(string side) => _pressure.Of($"probability_difference_{side}", Tail + "@3").InPercent;

    private double StrokePercent(string arm) => _stroke.Of("event_probability", "2", arm: arm).InPercent.Value;

    private int TreatedRows() =>
        File.ReadLines(folder["examples/cohort.csv"]).Count(line => line.Contains(",new,", StringComparison.Ordinal));
}
