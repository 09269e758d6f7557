using CounterfactualDensity.Distances;
using CounterfactualDensity.Effects;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Simulation;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Tests.Effects;

/// <summary>
/// However little data a subgroup has, every number is finite and in order, or a caution says why not.
/// </summary>
public class ThinDataTests
{
    private static readonly Observation[] Rows = TwoArms.Trial(600, 1, (_, random) =>
        random.NextUniform() < 0.3 ? 0 : new LogNormalLaw(5, 1).Draw(random)
    );
    private static readonly OutcomeGrid Grid = TwoArms.Grid(Rows);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(7)]
    [InlineData(30)]
    public void A_tiny_subgroup_with_empty_folds_has_cautions(int rows) =>
        Assert.All(Everything(TwoArms.Fit(Rows[..rows], Grid, folds: 5)), estimate => Assert.NotNull(estimate.Caution));

    [Fact]
    public void An_empty_subgroup_has_no_estimates()
    {
        var fit = new CrossFit(
            Grid,
            [
                [new InfluenceSums(2, Grid.Features, Grid.Slots)],
            ]
        );
        Assert.All(Everything(fit), estimate => Assert.True(double.IsNaN(estimate.Value)));
    }

    [Fact]
    public void A_subgroup_that_sits_on_one_atom_shows_no_effect()
    {
        var fit = TwoArms.Fit([.. Rows.Where(row => row.Y == 0)], Grid, folds: 5);
        Assert.NotEmpty(Everything(fit));
        Assert.Equal(1, EqualityTest.Run(fit, 1, 0).PValue);
        Assert.Equal(
            0,
            DensityEffect.Fit(fit, 1, 0, KnownDistances.L2, new EffectSettings(), 0.95, 1).Estimate.Value,
            1e-9
        );
    }

    [Fact]
    public void An_outcome_that_the_arm_fixes_rejects_equality_and_has_no_distance()
    {
        var fit = TwoArms.Fit(TwoArms.Trial(200, 1, (arm, _) => arm));
        Assert.NotEmpty(Everything(fit));
        Assert.InRange(EqualityTest.Run(fit, 1, 0).PValue, 0, 1e-12);
        Assert.Contains(
            "no density",
            DensityEffect.Fit(fit, 1, 0, KnownDistances.L2, new EffectSettings(), 0.95, 1).Estimate.Caution,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void An_arm_within_one_cluster_has_a_mean_but_no_interval()
    {
        var fit = TwoArms.Fit(
            [.. Rows.Select((row, index) => row with { Cluster = row.Arm == 1 ? 0 : 1 + index % 5 })],
            Grid,
            folds: 5
        );
        Assert.All(Everything(fit), estimate =>
            Assert.True(double.IsNaN(estimate.Lower) && double.IsNaN(estimate.PValue))
        );
        Assert.True(double.IsFinite(Means.Difference(fit, 1, 0, 0.95).Estimate.Value));
    }

    [Fact]
    public void Identical_arms_have_finite_intervals() =>
        Assert.All(
            Everything(TwoArms.Fit([.. Rows, .. Rows.Select(row => row with { Arm = 1 - row.Arm })], Grid)),
            estimate => Assert.True(double.IsFinite(estimate.Value))
        );

    private static List<Estimate> Everything(CrossFit fit)
    {
        var law = new DistributionFunction(fit, 1);
        var reference = new DistributionFunction(fit, 0);
        var atom = OutcomeEvent.Atom(fit.Grid, 0);
        List<Estimate> estimates =
        [
            Means.Of(fit, 1, 0.95).Estimate,
            Means.Difference(fit, 1, 0, 0.95).Estimate,
            DensityFunctional.Entropy(fit, 1, 0.95).Estimate,
            Probabilities.Of(fit, 1, atom, 0.95).Estimate,
            Probabilities.Difference(fit, 1, 0, atom, 0.95).Estimate,
            Quantiles.Of(law, 0.5, 0.95).Estimate,
            Quantiles.Difference(law, reference, 0.9, 0.95).Estimate,
            .. law.Curve([-1, 0, 100, 1e9], 0.95),
            .. from kind in Enum.GetValues<DistanceKind>()
            from estimator in Enum.GetValues<EffectEstimator>()
            select DensityEffect
                .Fit(fit, 1, 0, KnownDistances.Of(kind), new EffectSettings(estimator), 0.95, 1)
                .Estimate,
        ];
        Assert.All(estimates.Where(estimate => estimate.Caution is null), estimate =>
            Assert.True(
                estimate.Lower <= estimate.Value
                    && estimate.Value <= estimate.Upper
                    && double.IsFinite(estimate.Upper + estimate.StandardError),
                estimate.ToString()
            )
        );
        var effect = SubgroupEffect.Of(fit, 1, 0);
        Estimate[] tests =
        [
            EqualityTest.Run(fit, 1, 0),
            HeterogeneityTest.OfMeans(effect, [effect, effect], 1, 0),
            HeterogeneityTest.OfDistributions(fit.Grid, effect, [effect, effect], 1, 0),
        ];
        Assert.All(tests.Where(test => test.Caution is null), test => Assert.InRange(test.PValue, 0, 1));
        return [.. estimates, .. tests];
    }
}
