using CounterfactualDensity.Numerics;
using CounterfactualDensity.Projection;
using CounterfactualDensity.Selection;
using CounterfactualDensity.Simulation;
using CounterfactualDensity.Summaries;
using CounterfactualDensity.Tests.Projection;
using static CounterfactualDensity.Tests.Projection.Cases;
using static CounterfactualDensity.Tests.Selection.Choices;

namespace CounterfactualDensity.Tests.Selection;

public class FittedDensityTests
{
    public static TheoryData<string> Families => Cases.Families;

    [Fact]
    public void A_series_that_dips_below_zero_is_shown_as_a_density_with_uncertainty_left_in_the_dip()
    {
        var fit = KnownSums.Drawn(new BetaLaw(3, 20), 1000, Grid);
        var model = Choose(fit, [Model("Series")]);
        var lowest = PaperFormulas.Points.MinBy(PaperFormulas.Density(Model("Series"), model.Candidates[0].Values));

        AssertIsDensity(fit, model);
        Assert.Equal(0, model.DensityAt(lowest).Value);
        Assert.InRange(fit.StandardError(model.DensityAt(lowest).Gradient), 0.001, 0.1);
    }

    [Fact]
    public void A_curve_that_vanishes_in_an_empty_tail_keeps_room_for_a_few_observations()
    {
        var fit = KnownSums.Drawn(new NormalLaw(0.3, 0.04), 1000, Grid);
        var model = Choose(fit, [Model("Mixture", size: 1)]);
        var curve = model.DensityAt([0.3, 0.9]);

        var plain = Bands.Of(fit, curve, 0.95);
        var resolved = Bands.Of(fit, curve, 0.95, model.Resolution);

        Assert.InRange(plain.Upper[1], 0, 1e-12);
        Assert.Equal(1.96 * 3 / 1000, resolved.Upper[1], 1e-4);
        Assert.Equal(plain.Upper[0], resolved.Upper[0], 1e-4);
    }

    [Fact]
    public void A_mixture_with_a_spare_component_has_intervals_that_span_all_values()
    {
        var spare = Choose(KnownSums.Drawn(new NormalLaw(0.5, 0.12), 1000, Grid), [Model("Mixture")]).Candidates[0];
        var needed = Choose(
            KnownSums.Drawn(SimulationDesign.Shape.Counterfactual(1), 1000, Grid),
            [Model("Mixture")]
        ).Candidates[0];

        Assert.StartsWith("A mixture with one component fewer fits about as well", spare.Caution);
        Assert.Equal(
            [(0, 1), (-1, 2), (0.003, 2)],
            spare.Coefficients.Take(3).Select(term => (term.Lower, term.Upper))
        );
        Assert.All(needed.Coefficients, term => Assert.InRange(term.Upper - term.Lower, 0.01, 0.2));
    }

    [Fact]
    public void A_mixtures_fit_without_a_fold_does_not_start_from_the_fit_with_it()
    {
        var fit = KnownSums.Drawn(new NormalLaw(0.5, 0.12), 1000, Grid);
        var model = Model("Mixture");
        var arm = ArmDensity.Of(fit, 0);

        var expected = ValidationSplit
            .Of(arm, null)
            .Select(split => new Projector(arm.Family(model), model.Distance).Solve(split.Training).Parameters);

        Assert.Equal(expected, Candidate.Fit(fit, null, 0, model, model.Distance).SplitParameters);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void The_curve_has_the_continuous_mass_and_its_gradient_matches_finite_differences(string family)
    {
        var grid = KnownSums.UnitGrid(64, 0.0);
        var law = family == "Series" ? new BetaLaw(3, 20) : SimulationDesign.Shape.Counterfactual(1);
        var theta = KnownSums.FeatureMeans(grid, u => 0.7 * law.Density(u));
        theta[grid.AtomFeature(0)] = 0.3;
        var direction = KnownSums.FeatureMeans(grid, u => Math.Sin(9 * u));
        var fit = KnownSums.Exact(grid, theta);

        var model = Choose(fit, [Model(family)]);

        AssertIsDensity(fit, model, 0.7);
        var expected = Slopes(
            step =>
                [
                    Choose(KnownSums.Exact(grid, Matrix.Combine([1, step[0]], [theta, direction])), [Model(family)])
                        .DensityAt(0.15)
                        .Value,
                ],
            [0],
            1e-5
        );
        Assert.Equal(expected[0][0], VectorMath.Dot(model.DensityAt(0.15).Gradient, direction), 1e-4);
    }
}
