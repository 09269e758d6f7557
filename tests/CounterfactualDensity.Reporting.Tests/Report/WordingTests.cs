using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Report;
using CounterfactualDensity.Reporting.Tests.Output;
using CounterfactualDensity.Reporting.Views;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Tests.Report;

public sealed class WordingTests
{
    [Theory]
    [InlineData(3.4412, 2.4049, 4.4775, "3.4 (2.4 to 4.5)")]
    [InlineData(8012.3, 5800.9, 10223.7, "8,012 (5,801 to 10,224)")]
    [InlineData(-0.00004, -0.031, 0.0309, "0.000 (-0.031 to 0.031)")]
    [InlineData(2.5e-9, 1e-9, 4e-9, "2.5e-9 (1.0e-9 to 4.0e-9)")]
    [InlineData(0, 0, 0, "0 (0 to 0)")]
    public void An_estimate_has_the_digits_that_its_interval_supports(
        double estimate,
        double lower,
        double upper,
        string text
    ) =>
        Assert.Equal(
            text,
            NumberText.WithInterval(
                new EstimateRow("", "", Estimands.Mean, "", "")
                {
                    Estimate = estimate,
                    Lower = lower,
                    Upper = upper,
                }
            )
        );

    [Theory]
    [InlineData(0.0001, 0.0004, "The distribution of cost differs")]
    [InlineData(0.01, 0.2, "does not survive adjustment")]
    [InlineData(0.3, 1, "That does not show that there is none")]
    public void The_verdict_follows_the_adjusted_test(double p, double adjusted, string words)
    {
        var view = View(row =>
            row.Estimand == Estimands.EqualityTest ? row with { PValue = p, PAdjusted = adjusted } : row
        );

        Assert.Contains(words, PlainAnswer.Verdict(view, view.Contrasts[0]), StringComparison.Ordinal);
    }

    [Fact]
    public void The_findings_give_each_arm_its_own_figure()
    {
        var view = View(row => row is { Estimand: ArmMean, Arm: "new" } ? row with { Estimate = 280 } : row);

        var findings = PlainAnswer.Findings(view, view.Contrasts[0]);

        Assert.Equal(
            "The mean is 280 under therapy = new against 300, a difference of \u221220 (95% interval \u221240 to 0).",
            findings[0]
        );
        Assert.Contains(
            "Under therapy = new, by the chosen models, values are more likely from 1,230 to 5,680.",
            findings
        );
    }

    [Fact]
    public void Arms_keep_their_digits_beside_a_difference_without_spread()
    {
        var view = View(row =>
            row.Term != "0.5" ? row
            : row.Reference == "" ? row with { Estimate = 0.35, Lower = 0.35, Upper = 0.35 }
            : row with { Estimate = 0, Lower = 0, Upper = 0 }
        );

        Assert.StartsWith(
            "The median is 0.350 under therapy = new against 0.350",
            PlainAnswer.Findings(view, view.Contrasts[0])[1],
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData(1, 2, true, true)]
    [InlineData(1, 2, false, false)]
    [InlineData(2.2, 2.8, false, true)]
    // The new arm has more rows from 3 to 4, but next to none.
    [InlineData(3, 4, true, false)]
    // From -1 to 1 it has more only by its point mass at 0.
    [InlineData(-1, 1, true, false)]
    [InlineData(-1, 1, false, true)]
    public void A_range_is_named_only_where_the_distribution_functions_bear_it_out(
        double from,
        double to,
        bool higher,
        bool isNamed
    )
    {
        static DistributionCurve Curve(string arm, params double[] below) =>
            new(arm, [-1, 0, 1, 2, 3, 4], below, below, below);
        var view = View(row => row is { Estimand: AtomProbability, Arm: "new" } ? row with { Estimate = 0.4 } : row);
        view = view with
        {
            Result = view.Result with
            {
                Distributions = [Curve("usual", 0, 0.3, 0.4, 0.5, 0.999, 1), Curve("new", 0, 0.45, 0.5, 0.9, 0.995, 1)],
            },
        };

        Assert.Equal(
            isNamed,
            DifferingRanges
                .Of(view, view.Result.Densities[^1] with { Differs = [new DifferingRange(from, to, higher)] })
                .Count == 1
        );
    }

    [Fact]
    public void A_band_for_the_true_difference_needs_no_second_opinion()
    {
        var view = View(row => row);
        var difference = view.Result.Densities[^1] with
        {
            Model = "log-spline",
            Differs = [new DifferingRange(3, 4, true)],
        };
        view = view with { Result = view.Result with { Densities = [difference], Distributions = [] } };

        Assert.Equal(difference.Differs, DifferingRanges.Of(view, difference));
    }

    [Theory]
    [InlineData("series/cosine/l2/4", "a series of 4 cosine terms")]
    [InlineData("series/legendre+beta(2;5)/kl/1", "a series of 1 Legendre term around a Beta density")]
    [InlineData("mixture/gaussian/kl/2", "a mixture of 2 normal densities")]
    [InlineData("aggregate/convex", "a weighted average of the candidate models")]
    [InlineData("wavelet/7", "wavelet/7")]
    public void A_model_is_named_in_words(string name, string words) => Assert.Equal(words, ModelWords.Of(name));

    [Fact]
    public void No_range_is_named_unless_the_arms_differ()
    {
        var view = View(row => row.Estimand == Estimands.EqualityTest ? row with { PAdjusted = 0.2 } : row);

        Assert.DoesNotContain(PlainAnswer.Findings(view, view.Contrasts[0]), finding =>
            finding.Contains("likely", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_caution_is_given_once_and_names_the_estimates_that_it_alone_reaches()
    {
        var analysis = SampleStudy.Cautioned(SampleStudy.One().Analyses[0], "Overlap is poor.");
        EstimateRow Mark(EstimateRow row) =>
            row.Estimand.Name switch
            {
                "distance" => row with { Note = row.Note + " A thin tail rules it." },
                "risk" => row with { Status = ResultStatus.Failed, Note = "This candidate did not converge." },
                _ => row,
            };

        var concerns = Concern.Of(analysis with { Estimates = [.. analysis.Estimates.Select(Mark)] });

        Assert.Equal(
            ["Overlap is poor.", "Squared L2 distance, new vs usual: A thin tail rules it."],
            concerns.Select(concern => concern.Describe())
        );
    }

    private static AnalysisView View(Func<EstimateRow, EstimateRow> change)
    {
        var results = SampleStudy.One();
        return new AnalysisView(
            results,
            results.Analyses[0] with
            {
                Estimates = [.. results.Analyses[0].Estimates.Select(change)],
            },
            0
        );
    }
}
