using CounterfactualDensity.Numerics;
using MathNet.Numerics.Distributions;

namespace CounterfactualDensity.Tests.Library;

public class QuestionTests
{
    private const int Rows = 6000;

    // The arms are 5 and 7. Arm 7 adds 1 to a standard normal outcome, and doubles a risk that averages 0.15.
    private readonly double[] _x = new double[Rows];
    private readonly int[] _arm = new int[Rows];
    private readonly double[] _y = new double[Rows];
    private readonly double[] _event = new double[Rows];

    public QuestionTests()
    {
        var random = new RandomStream(1, "questions");
        for (var row = 0; row < Rows; row++)
        {
            _x[row] = random.NextUniform();
            var treated = random.NextUniform() < 0.3 + 0.4 * _x[row] ? 1 : 0;
            _arm[row] = 5 + 2 * treated;
            _y[row] = treated + random.NextNormal();
            _event[row] = random.NextUniform() < (1 + treated) * (0.05 + 0.2 * _x[row]) ? 1 : 0;
        }
    }

    [Fact]
    public void Ratios_hold_the_truth_with_intervals_that_are_even_on_the_log_scale()
    {
        var fit = CounterfactualFit.Run([_x], _arm, _event);
        var ratio = fit.MeanRatio(7, 5);

        AssertNear(2, ratio);
        AssertNear(0.3 / 0.7 / (0.15 / 0.85), fit.OddsRatio(7, 5));
        Assert.Equal(fit.Mean(7).Value / fit.Mean(5).Value, ratio.Value, 1e-12);
        Assert.Equal(ratio.Value * ratio.Value, ratio.Lower * ratio.Upper, 1e-12);
        Assert.Equal(ratio.Lower, fit.ProbabilityRatio(7, 5, (0.5, 1)).Lower, 1e-9);
        Assert.Equal(1 / ratio.Lower, fit.MeanRatio(5, 7).Upper, 1e-9);
    }

    [Fact]
    public void Without_covariates_the_ratios_errors_are_those_of_the_two_by_two_table()
    {
        var fit = CounterfactualFit.Run([], _arm, _event);
        var cells = _arm.Zip(_event).CountBy(cell => cell).ToDictionary();
        var woolf = Math.Sqrt(cells.Values.Sum(count => 1.0 / count));
        var katz = Math.Sqrt(_arm.Distinct().Sum(arm => 1.0 / cells[(arm, 1)] - 1.0 / _arm.Count(own => own == arm)));

        Assert.Equal(woolf, fit.OddsRatio(7, 5).StandardError / fit.OddsRatio(7, 5).Value, 0.01 * woolf);
        Assert.Equal(katz, fit.MeanRatio(7, 5).StandardError / fit.MeanRatio(7, 5).Value, 0.01 * katz);
    }

    [Fact]
    public void A_ratio_that_has_no_meaning_or_no_logarithm_says_so()
    {
        var signed = CounterfactualFit.Run([_x], _arm, _y);
        Assert.Contains(
            "never negative",
            Assert.Throws<InvalidOperationException>(() => signed.MeanRatio(7, 5)).Message
        );
        Assert.Contains("0 and 1", Assert.Throws<InvalidOperationException>(() => signed.OddsRatio(7, 5)).Message);

        var noneInReference = CounterfactualFit.Run([_x], _arm, [.. _event.Zip(_arm, (y, arm) => arm == 5 ? 0 : y)]);
        Assert.All([noneInReference.MeanRatio(7, 5), noneInReference.OddsRatio(5, 7)], ratio =>
        {
            Assert.Equal(double.NaN, ratio.Value);
            Assert.Contains("no logarithm", ratio.Caution);
        });
    }

    [Theory]
    [InlineData(10.73, 8.02, 14.36, 20.94777, 15.52336)]
    [InlineData(0.8, 0.71, 0.91, 1.809017, 1.428571)]
    [InlineData(0.8, 0.6, 1.1, 1.809017, 1)]
    public void E_values_are_the_published_ones(double ratio, double lower, double upper, double point, double limit)
    {
        var found = HiddenConfounding.EValues(new Estimate(ratio, double.NaN, lower, upper, double.NaN));
        Assert.Equal(point, found.OfEstimate, 1e-5);
        Assert.Equal(limit, found.OfLimit, 1e-5);
    }

    // For the treated, the worst case weights a standard normal by L above its L / (1 + L) quantile.
    [Fact]
    public void The_bounds_on_a_normal_outcome_have_their_closed_form()
    {
        var tail = (1.0, double.PositiveInfinity);
        var options = new FitOptions
        {
            Population = TargetPopulation.Treated,
            SensitivityOdds = [2, 1],
            SensitivityIntervals = [tail],
        };
        var fit = CounterfactualFit.Run([_x], _arm, _y, options);
        var hidden = fit.Sensitivity;
        static double Shift(double odds) =>
            (odds - 1 / odds) * Normal.PDF(0, 1, Normal.InvCDF(0, 1, odds / (1 + odds)));

        AssertNear(1 - Shift(2), hidden.Mean(2, 7, 5).Low);
        AssertNear(1 + Shift(2), hidden.Mean(2, 7, 5).High);
        AssertNear(Normal.InvCDF(0, 1, 0.75), hidden.Quantile(2, 0.5, 5).High);
        AssertNear(1 - Normal.InvCDF(0, 1, 0.75), hidden.Quantile(2, 0.5, 7, 5).Low);
        AssertNear(2 * Normal.CDF(0, 1, -1), hidden.Probability(2, tail, 5).High);
        AssertNear(0.25, hidden.Distribution(2, 0, 5).Low);
        Assert.Equal(fit.Mean(7).Upper, hidden.Mean(2, 7).High.Upper, 1e-9);

        var tipping = hidden.TippingPoint(7, 5);
        Assert.Equal(fit.MeanDifference(7, 5).Value, Shift(tipping.OfEstimate.Value), 0.05);
        Assert.InRange(tipping.OfLimit.Value, 0.75 * tipping.OfEstimate.Value, 0.95 * tipping.OfEstimate.Value);
        Assert.Equal(tipping, hidden.TippingPoint(5, 7));
    }

    [Fact]
    public void Odds_of_one_give_the_ordinary_estimates_and_the_tipping_odds_give_zero()
    {
        var fit = CounterfactualFit.Run([_x], _arm, _y, new FitOptions { SensitivityOdds = [1] });
        var (ofEstimate, ofLimit) = fit.Sensitivity.TippingPoint(7, 5);
        var again = CounterfactualFit.Run(
            [_x],
            _arm,
            _y,
            new FitOptions { SensitivityOdds = [ofEstimate.Value, ofLimit.Value] }
        );

        Assert.Equal(fit.MeanDifference(7, 5).Lower, fit.Sensitivity.Mean(1, 7, 5).High.Lower, 1e-9);
        Assert.Equal(fit.Quantile(5, 0.9).Value, fit.Sensitivity.Quantile(1, 0.9, 5).Low.Value, 1e-9);
        Assert.Equal(0, again.Sensitivity.Mean(ofEstimate.Value, 7, 5).Low.Value, 0.002);
        Assert.Equal(0, again.Sensitivity.Mean(ofLimit.Value, 7, 5).Low.Lower, 0.002);
    }

    // With no covariates everyone's worst case bends at one value, here in the middle of a cell.
    [Fact]
    public void A_quantiles_bound_does_not_cut_the_corner_inside_a_cell()
    {
        const int Many = 20_000;
        int[] arm = [.. Enumerable.Range(0, Many).Select(row => row % 2)];
        double[] even = [.. Enumerable.Range(0, Many).Select(row => (row + 0.5) / Many)];
        var cut = 48.5 / 64;
        var odds = cut / (1 - cut);
        var options = new FitOptions
        {
            Population = TargetPopulation.Treated,
            SensitivityOdds = [odds],
            Range = (0, 1),
        };
        var high = CounterfactualFit.Run([], arm, even, options).Sensitivity.Quantile(odds, cut / odds, 0).High;

        Assert.InRange(high.Value, cut - 0.001, cut + 0.5 / 64);
    }

    // No heavy row has the event, though the heavy rows are nine tenths of the population.
    [Fact]
    public void A_rare_risks_interval_allows_for_events_in_the_heavy_rows()
    {
        double[] weights = [.. _arm.Select((_, row) => row % 60 == 0 ? 540.0 : 1)];
        double[] events = [.. _arm.Select((arm, row) => arm == 5 ? (row % 60 == 1 ? 1 : 0) : row % 7 / 6)];
        var fit = CounterfactualFit.Run([], _arm, events, new FitOptions { Weights = weights });

        Assert.InRange(fit.Mean(5).Value, 0.001, 0.003);
        Assert.InRange(fit.Mean(5).Upper, 0.04, 0.08);
        Assert.InRange(fit.MeanRatio(7, 5).Lower, 1, fit.Mean(7).Value / fit.Mean(5).Upper);
    }

    [Fact]
    public void Options_that_do_not_go_together_are_refused_by_name()
    {
        int[] three = [.. _arm.Select((arm, row) => row % 5 == 0 ? 9 : arm)];
        string Refusal(FitOptions options, int[]? arms = null) =>
            Assert.Throws<ArgumentException>(() => CounterfactualFit.Run([_x], arms ?? _arm, _y, options)).Message;

        Assert.Contains("TreatedArm must say", Refusal(new() { Population = TargetPopulation.Treated }, three));
        Assert.Contains("values are 5, 7", Refusal(new() { Population = TargetPopulation.Treated, TreatedArm = 1 }));
        Assert.Contains("applies only", Refusal(new() { TreatedArm = 7 }));
        Assert.Contains("from 1 to 100", Refusal(new() { SensitivityOdds = [0.5] }));
        Assert.Contains("more than two arms", Refusal(new() { SensitivityOdds = [2] }, three));
        Assert.Contains("Overlap", Refusal(new() { SensitivityOdds = [2], Population = TargetPopulation.Overlap }));
        Assert.Contains(
            "Trimming leaves",
            Refusal(new() { Population = TargetPopulation.Trimmed }, [.. _arm.Select((_, row) => row % 50 / 49)])
        );
    }

    private static void AssertNear(double truth, Estimate estimate)
    {
        Assert.InRange(estimate.StandardError, 1e-4, 0.08 * Math.Max(truth, 1));
        Assert.Equal(truth, estimate.Value, 3 * estimate.StandardError);
    }
}
