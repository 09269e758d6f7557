using System.Text.Json;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Comparison;

namespace CounterfactualDensity.Reporting.Tests.Comparison;

public sealed class ResultsComparerTests
{
    [Fact]
    public void A_run_equals_itself_in_any_order()
    {
        var first = Analysis("all", Difference(3), Mean(9));
        var second = Analysis("sex=F", Difference(1));
        var comparison = ResultsComparer.Compare(
            Results(first, second),
            Results(second, first with { Estimates = [Mean(9), Difference(3)] })
        );

        Assert.Equal(("Nothing changed.", 3), (comparison.Summary, comparison.Unchanged));
        Assert.Empty(ComparisonText.Sections(comparison));
    }

    [Fact]
    public void An_estimate_moves_from_the_threshold_and_drifts_below_it()
    {
        var before = Results(Analysis("all", Difference(10), Mean(9)));
        var after = Results(Analysis("all", Difference(9), Mean(9.5))) with { Rows = 1200 };
        var comparison = ResultsComparer.Compare(before, after);

        Assert.Equal(
            ["y, all, mean difference, b vs a: 10.0 (6.0 to 14.0) -> 9.0 (5.0 to 13.0); -0.5 SE"],
            Lines(comparison, "Estimates")
        );
        Assert.Equal(
            ("1,200 rows (+200); 1 estimate moved; 0 new cautions.", 1),
            (comparison.Summary, comparison.Drifted)
        );
        Assert.Equal(
            [-0.5, 0.25],
            ResultsComparer.Compare(before, after, threshold: 0).Estimates.Select(change => change.Shift)
        );
    }

    [Fact]
    public void A_changed_conclusion_comes_first_however_small_the_shift()
    {
        var test = new EstimateRow("b", "a", Estimands.EqualityTest, "", "")
        {
            Estimate = 20,
            PValue = 0.01,
            PAdjusted = 0.04,
        };
        var comparison = ResultsComparer.Compare(
            Results(Analysis("all", Mean(9), Difference(3.9), test)),
            Results(Analysis("all", Mean(30), Difference(4.1), test with { Estimate = 19, PAdjusted = 0.06 }))
        );

        Assert.Equal(
            [(Estimands.MeanDifference, true), (Estimands.EqualityTest, false), (Estimands.Mean, (bool?)null)],
            comparison.Estimates.Select(change => (Estimands.Named(change.Name.Estimand), change.NowSignificant))
        );
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_cell_that_either_run_suppresses_shows_no_number(bool suppressedNow)
    {
        var open = Results(Analysis("all", Difference(7777)), Analysis("sex=F", Difference(7777)) with { Rows = 7777 });
        var hidden = new EstimateRow("b", "a", Estimands.MeanDifference, "", "") { Status = ResultStatus.Suppressed };
        var closed = Results(
            Analysis("all", hidden),
            Analysis("sex=F", hidden) with
            {
                Status = ResultStatus.Suppressed,
                Rows = null,
            }
        );

        var comparison = suppressedNow ? ResultsComparer.Compare(open, closed) : ResultsComparer.Compare(closed, open);

        Assert.DoesNotContain("777", JsonSerializer.Serialize(comparison));
        Assert.Equal(
            ["y, all, mean difference, b vs a: " + (suppressedNow ? "now suppressed" : "no longer suppressed")],
            Lines(comparison, "Estimates")
        );
        Assert.Equal(
            ["y, sex=F: " + (suppressedNow ? "ok -> suppressed" : "suppressed -> ok")],
            Lines(comparison, "Analyses")
        );
    }

    [Fact]
    public void Analyses_come_go_grow_and_fail()
    {
        var comparison = ResultsComparer.Compare(
            Results(Analysis("all", Mean(1)), Analysis("site=1", Mean(1)), Analysis("site=2", Mean(1))),
            Results(
                Analysis("all", Mean(1)) with
                {
                    Rows = 1500,
                },
                Analysis("site=2") with
                {
                    Status = ResultStatus.Failed,
                    Note = "No spread.",
                },
                Analysis("site=3", Mean(1))
            )
        );

        Assert.Equal(
            [
                "y, all: 1,000 -> 1,500 rows",
                "y, site=2: ok -> failed; No spread.",
                "y, site=3: new (ok); 1,000 rows",
                "y, site=1: gone",
            ],
            Lines(comparison, "Analyses")
        );
        Assert.Contains("1 analysis came; 1 analysis went; 1 analysis newly failed", comparison.Summary);
    }

    [Fact]
    public void A_caution_is_not_new_because_its_figure_changed()
    {
        static DiagnosticRow Check(string name, ResultStatus status, string note) =>
            new("b", name, "", 1, 1, status, note);
        var before = Analysis("all", Mean(1), Difference(1)) with
        {
            Diagnostics =
            [
                Check("overlap", ResultStatus.Caution, "6% clipped"),
                Check("balance", ResultStatus.Ok, ""),
                Check("weights", ResultStatus.Caution, "Heavy"),
            ],
        };
        var after = Analysis(
            "all",
            [.. before.Estimates.Select(row => row with { Status = ResultStatus.Caution, Note = "Few rows" })]
        ) with
        {
            Diagnostics =
            [
                Check("overlap", ResultStatus.Caution, "7% clipped"),
                Check("balance", ResultStatus.Caution, "Uneven"),
                Check("weights", ResultStatus.Ok, ""),
            ],
        };

        var comparison = ResultsComparer.Compare(Results(before), Results(after));

        Assert.Equal(
            ["y, all, balance, arm b: Uneven", "y, all, 2 estimates: Few rows"],
            Lines(comparison, "New cautions")
        );
        Assert.Equal(["y, all, weights, arm b: Heavy"], Lines(comparison, "Cleared cautions"));
    }

    [Fact]
    public void Coefficients_of_different_models_are_not_compared()
    {
        static StudyResults With(string model, double value) =>
            Results(
                Analysis(
                    "all",
                    Mean(value) with
                    {
                        Estimand = Estimands.Coefficient,
                        Model = model,
                        Term = "1",
                    },
                    Mean(value) with
                    {
                        Estimand = Estimands.Risk,
                    }
                ) with
                {
                    Models = [new ModelResult("a", model, true, ResultStatus.Ok, "", [], [], [], [], [])],
                }
            );

        var comparison = ResultsComparer.Compare(With("series/3", 1), With("series/4", 50));

        Assert.Empty(comparison.Estimates);
        Assert.Equal(["The model for y, all, arm a is series/4; it was series/3."], comparison.Settings);
    }

    [Fact]
    public void A_new_range_marks_what_depends_on_it()
    {
        static StudyResults With(double high, double value) =>
            Results(
                Analysis("all", Difference(value), Distance("l2", value), Distance("kl", value), Distance("tv", value))
            ) with
            {
                Outcomes = [new("y", "none", 0, high, null, [], true)],
            };
        var before = With(100, 10);
        var after = With(200, 20);

        var comparison = ResultsComparer.Compare(before, after);
        var series = EffectSeries.Of([
            (default, "one", RunEffect.Of(before)),
            (default, "two", RunEffect.Of(after)),
            (default, "three", RunEffect.Of(after)),
        ]);

        Assert.Equal(
            ["l2", "tv"],
            comparison.Estimates.Where(change => change.Rescaled).Select(change => change.Name.Term)
        );
        Assert.StartsWith("The density of y covers 0 to 200; it covered 0 to 100.", Assert.Single(comparison.Settings));
        Assert.Equal(4, series.Count);
        Assert.Equal(
            [("l2", "two"), ("tv", "two")],
            from effect in series
            from point in effect.Points
            where point.Rescaled
            select (effect.Name.Term, point.Run)
        );
    }

    private static IReadOnlyList<string> Lines(StudyComparison comparison, string heading) =>
        ComparisonText.Sections(comparison).Single(section => section.Heading == heading).Lines;

    private static EstimateRow Mean(double value) =>
        new("a", "", Estimands.Mean, "", "")
        {
            Estimate = value,
            Se = 2,
            Lower = value - 4,
            Upper = value + 4,
        };

    private static EstimateRow Difference(double value) =>
        Mean(value) with
        {
            Arm = "b",
            Reference = "a",
            Estimand = Estimands.MeanDifference,
        };

    private static EstimateRow Distance(string name, double value) =>
        Difference(value) with
        {
            Estimand = Estimands.Distance,
            Term = name,
        };

    private static AnalysisResult Analysis(string subgroup, params EstimateRow[] rows) =>
        new("y", subgroup, ResultStatus.Ok, "", 1000) { Estimates = rows };

    private static StudyResults Results(params AnalysisResult[] analyses) =>
        new("study", 0.95, "arm", ["a", "b"], "a", 1000, [], analyses, []);
}
