using CounterfactualDensity.Inference;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Simulation;
using CounterfactualDensity.Summaries;
using CounterfactualDensity.Tests.Effects;
using CounterfactualDensity.Tests.Projection;
using MathNet.Numerics.Statistics;

namespace CounterfactualDensity.Tests.Summaries;

public class SummaryTests
{
    private static readonly Observation[] Costs = TwoArms.Trial(3000, 1, (arm, random) =>
        random.NextUniform() < 0.4 - 0.2 * arm ? 0 : new LogNormalLaw(6, 1).Draw(random)
    );
    private static readonly CrossFit CostFit = TwoArms.Fit(Costs);

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_skewed_mean_has_more_room_on_the_side_of_its_tail(int side)
    {
        var mean = Means.Of(TwoArms.Fit([.. Costs.Select(row => row with { Y = side * row.Y })]), 0, 0.95).Estimate;
        var y = Outcomes(Costs, 0).ToArray();
        var edgeworth =
            MathNet.Numerics.Statistics.Statistics.Skewness(y) / Math.Sqrt(y.Length) * (2 * 1.96 * 1.96 + 1) / 6;
        Assert.Equal(
            side * edgeworth,
            (mean.Upper + mean.Lower - 2 * mean.Value) / mean.StandardError,
            0.2 * edgeworth
        );
        Assert.Equal(1.96, Math.Min(mean.Upper - mean.Value, mean.Value - mean.Lower) / mean.StandardError, 0.01);
    }

    [Fact]
    public void In_a_trial_the_mean_difference_is_the_two_sample_one()
    {
        var treated = Outcomes(Costs, 1);
        var control = Outcomes(Costs, 0);
        var estimate = Means.Difference(CostFit, 1, 0, 0.95).Estimate;
        Assert.Equal(treated.Mean() - control.Mean(), estimate.Value, 1e-8);
        Assert.Equal(1, estimate.StandardError / Math.Sqrt((treated.Variance() + control.Variance()) / 1500), 1e-3);
        Assert.Equal(control.Mean(), Means.Of(CostFit, 0, 0.95).PlugIn, 1e-8);
    }

    [Fact]
    public void An_atom_has_Wilsons_interval()
    {
        var rows = TwoArms
            .Trial(2000, 1, (_, _) => 0)
            .Select((row, index) => row with { Y = index < 20 ? 1 : 0 })
            .ToArray();
        var fit = TwoArms.Fit(rows);
        var estimate = Probabilities.Of(fit, 1, OutcomeEvent.Atom(fit.Grid, 1), 0.95).Estimate;
        Assert.Equal(0.01, estimate.Value, 1e-12);
        Assert.Equal(0.00544, estimate.Lower, 2e-5);
        Assert.Equal(0.01831, estimate.Upper, 2e-5);
    }

    [Fact]
    public void An_event_that_nobody_had_is_not_called_impossible()
    {
        var nobody = OutcomeEvent.Between(CostFit.Grid, -5, -1);
        Assert.Equal(3.85 / 1504, Probabilities.Of(CostFit, 1, nobody, 0.95).Estimate.Upper, 1e-5);
        Assert.InRange(Probabilities.Difference(CostFit, 1, 0, nobody, 0.95).Estimate.Upper, 1e-3, 3e-3);
    }

    [Theory]
    [InlineData(double.NegativeInfinity, 0)]
    [InlineData(0, double.PositiveInfinity)]
    [InlineData(0, 500)]
    [InlineData(-1, 500)]
    [InlineData(200, 350)]
    [InlineData(double.NegativeInfinity, double.PositiveInfinity)]
    public void An_interval_holds_its_upper_end_and_not_its_lower(double low, double high)
    {
        // An end inside a cell divides it by a fitted line, which misses the rows' own share by about a tenth of a
        // standard error.
        var estimate = Probabilities.Of(CostFit, 0, OutcomeEvent.Between(CostFit.Grid, low, high), 0.95).Estimate;
        Assert.Equal(
            Outcomes(Costs, 0).Average(y => y > low && y <= high ? 1.0 : 0),
            estimate.Value,
            0.3 * estimate.StandardError + 1e-9
        );
    }

    [Fact]
    public void Exact_sums_give_the_true_distribution_function_and_quantiles()
    {
        var grid = KnownSums.UnitGrid();
        var truth = SimulationDesign.Shape.Counterfactual(1);
        var theta = KnownSums.FeatureMeans(grid, truth.Density);
        var law = new DistributionFunction(TwoArms.Exact(grid, [theta, theta]), 1);
        foreach (var level in new[] { 0.013, 0.25, 0.5, 0.777, 0.99 })
        {
            Assert.Equal(truth.Cdf(level), law.Curve([level], 0.95)[0].Value, 1e-4);
            Assert.Equal(truth.Quantile(level), Quantiles.Of(law, level, 0.95).Estimate.Value, 1e-4);
        }
    }

    [Fact]
    public void A_quantile_well_inside_an_atom_is_the_atom_and_one_at_its_edge_may_leave_it()
    {
        var control = new DistributionFunction(CostFit, 0);
        var treated = new DistributionFunction(CostFit, 1);
        Assert.Equal(new Estimate(0, 0, 0, 0, double.NaN), Quantiles.Of(control, 0.25, 0.95).Estimate);
        Assert.Equal(new Estimate(0, 0, 0, 0, 1), Quantiles.Difference(treated, control, 0.1, 0.95).Estimate);
        var inside = Quantiles.Of(control, control.At(0) - 0.005, 0.95).Estimate;
        var outside = Quantiles.Of(control, control.At(0) + 0.005, 0.95).Estimate;
        Assert.True(inside is { Value: 0, Lower: 0, Upper: > 0 } && outside is { Value: > 0, Lower: 0 });
    }

    [Theory]
    [InlineData(3, 1)]
    [InlineData(12, 1)]
    [InlineData(15, 5)]
    [InlineData(4, 0.1)]
    public void On_heaped_values_quantiles_and_probabilities_are_the_samples_own(double spread, double step)
    {
        var rows = TwoArms.Trial(20_000, 1, (arm, random) =>
            Math.Round(step * Math.Round(spread * (random.NextNormal() + 0.3 * arm)), 1) + 100
        );
        var fit = TwoArms.Fit(rows);
        var treated = Outcomes(rows, 1);
        foreach (var probability in new[] { 0.1, 0.25, 0.5, 0.75, 0.9 })
        {
            var quantile = treated.QuantileCustom(probability, QuantileDefinition.EmpiricalInvCDF);
            var atMost = Probabilities
                .Of(fit, 1, OutcomeEvent.Between(fit.Grid, double.NegativeInfinity, quantile), 0.95)
                .Estimate;
            Assert.Equal(quantile, Quantiles.Of(new DistributionFunction(fit, 1), probability, 0.95).Estimate.Value);
            Assert.Equal(treated.Average(y => y <= quantile ? 1.0 : 0), atMost.Value, 0.1 * atMost.StandardError);
        }
    }

    [Theory]
    [InlineData("smooth", 0.98)]
    [InlineData("counts", 1)]
    [InlineData("edge of an atom", 1)]
    public void Quantile_intervals_cover(string outcome, double most)
    {
        Func<int, double, double> quantile = outcome switch
        {
            "smooth" => (arm, u) => -Math.Log(1 - u) * (1 + arm),
            "counts" => (arm, u) => Math.Floor(-Math.Log(1 - u) * (5.8 + 2.85 * arm)),
            _ => (arm, u) => u < 0.49 + 0.02 * arm ? 0 : 10 + u,
        };
        var covered = Enumerable
            .Range(0, 150)
            .Select(seed =>
            {
                var fit = TwoArms.Fit(TwoArms.Trial(600, seed, (arm, random) => quantile(arm, random.NextUniform())));
                var treated = new DistributionFunction(fit, 1);
                var control = new DistributionFunction(fit, 0);
                var own = Quantiles.Of(control, 0.5, 0.95).Estimate;
                var difference = Quantiles.Difference(treated, control, 0.5, 0.95).Estimate;
                Assert.Equal(difference.PValue < 0.05, difference.Lower > 0 || difference.Upper < 0);
                return (
                    Own: Holds(own, quantile(0, 0.5)),
                    Difference: Holds(difference, quantile(1, 0.5) - quantile(0, 0.5))
                );
            })
            .ToArray();
        Assert.InRange(covered.Average(verdict => verdict.Own), 0.92, most);
        Assert.InRange(covered.Average(verdict => verdict.Difference), 0.92, most);

        static double Holds(Estimate estimate, double truth) =>
            estimate.Lower <= truth && truth <= estimate.Upper ? 1 : 0;
    }

    [Fact]
    public void What_lies_outside_the_range_is_counted_and_has_a_caution_where_its_place_matters()
    {
        var fit = TwoArms.Fit(Costs, GridChoice.Choose([.. Costs.Select(row => row.Y)], null, (100, 1000), null, 15));
        var law = new DistributionFunction(fit, 1);
        Assert.Equal(
            Outcomes(Costs, 1).Average(y => y > 1000 ? 1.0 : 0),
            Probabilities.Of(fit, 1, OutcomeEvent.Above(fit.Grid), 0.95).Estimate.Value,
            1e-12
        );
        Assert.Null(Quantiles.Of(law, 0.5, 0.95).Estimate.Caution);
        Assert.Null(
            Probabilities
                .Of(fit, 1, OutcomeEvent.Between(fit.Grid, 1000, double.PositiveInfinity), 0.95)
                .Estimate.Caution
        );
        Assert.Contains(
            "outside the outcome's range",
            Quantiles.Of(law, 0.95, 0.95).Estimate.Caution,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "outside the outcome's range",
            Quantiles.Of(law, 0.24, 0.95).Estimate.Caution,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "runs past",
            Quantiles.Of(law, law.At(1000) - 0.005, 0.95).Estimate.Caution,
            StringComparison.Ordinal
        );
        Assert.NotNull(Probabilities.Of(fit, 1, OutcomeEvent.Between(fit.Grid, 500, 2000), 0.95).Estimate.Caution);
        Assert.Equal(1000, Quantiles.Of(law, 0.95, 0.95).Estimate.Value, 1e-9);
    }

    [Fact]
    public void A_quantile_with_almost_no_rows_beyond_it_has_a_caution() =>
        Assert.Contains(
            "Too few",
            Quantiles
                .Of(
                    new DistributionFunction(TwoArms.Fit(TwoArms.Sample(SimulationDesign.Null, 400, 1)), 1),
                    0.995,
                    0.95
                )
                .Estimate.Caution,
            StringComparison.Ordinal
        );

    [Fact]
    public void The_distribution_function_rises_though_the_signed_density_dips_below_zero()
    {
        var grid = KnownSums.UnitGrid();
        var theta = KnownSums.FeatureMeans(grid, u => 1 + 1.5 * double.SinPi(6 * u));
        var heights = new DistributionFunction(TwoArms.Exact(grid, [theta, theta]), 0)
            .Curve([.. Enumerable.Range(-1, 103).Select(step => step / 100.0)], 0.95)
            .Select(point => point.Value);
        Assert.Equal(heights.Order(), heights);
        Assert.Equal((0, 1), (heights.First(), Math.Round(heights.Last(), 9)));
    }

    [Fact]
    public void Adjusted_p_values_follow_their_definitions_and_skip_NaN()
    {
        double[] pValues = [0.04, double.NaN, 0.01, 0.03, 0.6, 0.005, 0.7];
        Assert.Equal(
            [0.12, double.NaN, 0.05, 0.12, 1, 0.03, 1],
            Multiplicity.Holm(pValues).Select(p => Math.Round(p, 10))
        );
        Assert.Equal(
            [0.06, double.NaN, 0.03, 0.06, 0.7, 0.03, 0.7],
            Multiplicity.BenjaminiHochberg(pValues).Select(p => Math.Round(p, 10))
        );
    }

    private static double[] Outcomes(Observation[] rows, int arm) =>
        [.. rows.Where(row => row.Arm == arm).Select(row => row.Y)];
}
