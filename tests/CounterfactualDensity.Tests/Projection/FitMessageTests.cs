using CounterfactualDensity.Distances;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Projection;
using CounterfactualDensity.Simulation;
using static CounterfactualDensity.Tests.Projection.Cases;

namespace CounterfactualDensity.Tests.Projection;

public class FitMessageTests
{
    private static readonly OutcomeGrid Grid = KnownSums.UnitGrid();

    [Theory]
    [InlineData("KL")]
    [InlineData("Chi2")]
    [InlineData("Hellinger")]
    public void A_series_that_would_go_negative_stays_positive_and_says_so(string distance)
    {
        var fit = KnownSums.Exact(Grid, KnownSums.FeatureMeans(Grid, new BetaLaw(3, 20).Density));
        var model = Model("Series", distance);

        var projection = Fit(fit, model);

        Assert.StartsWith("The fit sits on the constraint that keeps its density positive", projection.Caution);
        Assert.InRange(
            ArmDensity.Of(fit, 0).Family(model).Evaluate(projection.Parameters).Density.Min(),
            Tuning.ModelFloor / 2,
            Tuning.ModelFloor
        );
    }

    [Fact]
    public void A_component_that_wants_to_be_flat_sits_on_its_limit() =>
        Assert.StartsWith(
            "A component sits on the limit",
            Fit(
                KnownSums.Exact(Grid, KnownSums.FeatureMeans(Grid, SimulationDesign.Shape.Counterfactual(0).Density)),
                Model("Mixture", "KL")
            ).Caution
        );

    [Fact]
    public void Two_equally_good_mixtures_are_reported()
    {
        var peaks = new MixtureLaw(
            (1 / 3.0, new NormalLaw(0.15, 0.04)),
            (1 / 3.0, new NormalLaw(0.5, 0.04)),
            (1 / 3.0, new NormalLaw(0.85, 0.04))
        );

        Assert.StartsWith(
            "Quite different coefficients fit about as well",
            Fit(Draw(peaks, 2000), Model("Mixture", "KL")).Caution
        );
    }

    [Fact]
    public void Total_variation_sharper_than_the_data_allow_is_marked()
    {
        var fit = KnownSums.Sampled(SimulationDesign.Null, 0, 2000, 1);

        Assert.Null(Fit(fit, Model("Series", "TV")).Caution);
        Assert.Contains(
            "Lower t",
            Fit(fit, Model("Series") with { Distance = new SmoothedTotalVariation(TVSmoother.Erf, 60) }).Caution
        );
    }

    [Fact]
    public void Coefficients_that_only_an_empty_tail_could_fix_are_marked() =>
        Assert.StartsWith(
            "The data determine these coefficients poorly",
            Fit(Draw(new BetaLaw(3, 12), 1000), Model("Exponential", "KL", size: 4)).Caution
        );

    [Fact]
    public void A_fit_without_a_minimum_fails()
    {
        // An exponential family comes ever nearer to a density with an empty half, and never reaches it.
        var fit = KnownSums.Exact(
            Grid,
            KnownSums.FeatureMeans(Grid, u => u < 1.0 / 64 ? 64 * (1 + 3 * (1 - 128 * u)) : 0)
        );

        var projection = Fit(fit, Model("Exponential", "L2", size: 6));

        Assert.Equal(FitMessages.NotConverged, projection.Failure);
        Assert.Empty(projection.Coefficients);
    }

    [Fact]
    public void Few_outcomes_bring_a_caution_and_too_few_a_failure()
    {
        var fit = Draw(new UniformLaw(0, 1), 12);

        Assert.StartsWith("The arm has few observed outcomes", Fit(fit, Model("Series")).Caution);
        Assert.StartsWith("The arm has too few observed outcomes", Fit(fit, Model("Series", size: 12)).Failure);
        Assert.StartsWith(
            "The arm has no outcomes inside the range",
            Fit(Draw(new UniformLaw(2, 3), 100), Model("Series")).Failure
        );
    }

    [Fact]
    public void A_model_finer_than_the_grid_fails()
    {
        var coarse = KnownSums.UnitGrid(8);

        Assert.StartsWith(
            "The outcome has too few distinct values",
            Fit(KnownSums.Exact(coarse, KnownSums.FeatureMeans(coarse, _ => 1)), Model("Series", size: 9)).Failure
        );
    }

    private static CrossFit Draw(Law law, int rows) => KnownSums.Drawn(law, rows, Grid);
}
