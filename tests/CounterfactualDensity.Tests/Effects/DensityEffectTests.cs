using CounterfactualDensity.Distances;
using CounterfactualDensity.Effects;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pilot;
using CounterfactualDensity.Simulation;
using CounterfactualDensity.Tests.Projection;

namespace CounterfactualDensity.Tests.Effects;

public class DensityEffectTests
{
    private static readonly Observation[] ShapeRows = TwoArms.Sample(SimulationDesign.Shape, 1500, seed: 3);
    private static readonly CrossFit Shape = TwoArms.Fit(ShapeRows, folds: 3);

    public static TheoryData<string> Kinds => [.. Enum.GetNames<DistanceKind>()];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Exact_sums_give_the_true_distance_under_every_estimator(string kind)
    {
        var grid = KnownSums.UnitGrid();
        var p = SimulationDesign.Shape.Counterfactual(1);
        var q = SimulationDesign.Shape.Counterfactual(0);
        var fit = TwoArms.Exact(
            grid,
            [KnownSums.FeatureMeans(grid, q.Density), KnownSums.FeatureMeans(grid, p.Density)]
        );
        var truth = Integral(u => Spec(kind).Value(p.Density(u), q.Density(u)));
        foreach (var estimator in Enum.GetValues<EffectEstimator>())
        {
            var effect = DensityEffect.Fit(fit, 1, 0, Spec(kind), new EffectSettings(estimator), 0.95, seed: 1);
            Assert.Equal(truth, effect.Estimate.Value, 1e-3 * truth);
            Assert.Equal(truth, effect.PlugIn, 1e-2 * truth);
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_change_in_a_point_mass_alone_counts_as_distance(string kind)
    {
        var grid = KnownSums.UnitGrid(64, 0.0);
        double[] WithAtom(double mass) =>
            [
                .. KnownSums
                    .FeatureMeans(grid, _ => 1 - mass)
                    .Select((mean, feature) => feature == grid.AtomFeature(0) ? mass : mean),
            ];
        var distance = Spec(kind);
        Assert.Equal(
            distance.Value(0.5, 0.2) + distance.Value(0.5, 0.8),
            Effect(TwoArms.Exact(grid, [WithAtom(0.2), WithAtom(0.5)]), kind).Value,
            1e-6
        );
    }

    [Fact]
    public void The_debiased_L2_is_the_mean_product_over_pairs_of_different_rows()
    {
        var rows = ShapeRows[..300];
        var fit = TwoArms.Fit(rows);
        var series = SplineSeries.Resolving(fit, new Support(fit, 1, 0), Tuning.DistancePieces, (1, 0));
        var terms = Array.ConvertAll(rows, row => Matrix.Apply(series.Coefficients, PsiDifference(fit, row)));
        var pairs = terms.SelectMany((first, index) => terms[..index].Select(second => VectorMath.Dot(first, second)));
        Assert.Equal(pairs.Average(), Effect(fit, "L2").Value, 1e-9);
    }

    [Fact]
    public void The_pooled_L2_is_the_papers_formula_row_by_row()
    {
        var quadrature = new Quadrature(Shape.Grid, 3);
        var smoother = Smoother.For(quadrature, new Support(Shape, 1, 0).Observations);
        double[] gap =
        [
            .. smoother
                .Apply(quadrature.Density(Shape.Pooled.PlugInOf(1)))
                .Zip(smoother.Apply(quadrature.Density(Shape.Pooled.PlugInOf(0))), (p, q) => p - q),
        ];
        var scores = Array.ConvertAll(ShapeRows, row =>
            2 * VectorMath.Dot(quadrature.Coefficients(gap), PsiDifference(Shape, row))
        );
        var mean = scores.Average();
        var estimate = Effect(Shape, "L2", new EffectSettings(EffectEstimator.Pooled));
        Assert.Equal(mean - quadrature.Integrate(VectorMath.Times(gap, gap)), estimate.Value, 1e-9);
        Assert.Equal(
            Math.Sqrt(scores.Sum(score => (score - mean) * (score - mean)) / (scores.Length - 1) / scores.Length),
            estimate.StandardError,
            1e-9
        );
    }

    [Fact]
    public void The_one_step_estimator_scores_each_fold_with_its_own_pilot()
    {
        // With the truth delta and a pilot delta + e, the estimate is |delta|^2 - |e|^2. Opposite errors cancel only in
        // a pooled pilot.
        var grid = KnownSums.UnitGrid();
        double[] Cosine(double size) => KnownSums.FeatureMeans(grid, u => 1 + size * Math.Sqrt(2) * double.CosPi(u));
        InfluenceSums Fold(double error) =>
            TwoArms.Exact(grid, [Cosine(0), Cosine(0.4)], [Cosine(0), Cosine(0.4 + error)]).Total;
        var fit = new CrossFit(
            grid,
            [
                [Fold(0.1), Fold(-0.1)],
            ]
        );
        Assert.Equal(0.15, Effect(fit, "L2", new EffectSettings(EffectEstimator.OneStep)).Value, 1e-4);
        Assert.Equal(0.16, Effect(fit, "L2", new EffectSettings(EffectEstimator.Pooled)).Value, 1e-4);
    }

    [Fact]
    public void The_bootstrap_agrees_with_the_closed_form_for_L2()
    {
        var support = new Support(Shape, 1, 0);
        var effect = new DebiasedEffect(
            Shape,
            1,
            0,
            SplineSeries.Resolving(Shape, support, Tuning.DistancePieces, (1, 0)),
            0.95
        );
        var distance = new LawDistance(new SquaredL2(), support.Weights);
        var closed = effect.SquaredL2(distance);
        var simulated = effect.Bootstrapped(distance, seed: 5);
        Assert.Equal(closed.Value, simulated.Value, 1e-9);
        Assert.Equal(closed.Lower, simulated.Lower, 0.1 * closed.StandardError);
        Assert.Equal(closed.Upper, simulated.Upper, 0.1 * closed.StandardError);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Equal_arms_give_an_unbiased_estimate_and_an_interval_that_reaches_zero(string kind)
    {
        var estimates = Enumerable
            .Range(0, 16)
            .Select(seed => TwoArms.Fit(TwoArms.Sample(SimulationDesign.Null, 600, seed)))
            .Select(fit => (Effect: Effect(fit, kind), Test: EqualityTest.Run(fit, 1, 0)))
            .ToArray();
        Assert.Contains(estimates, pair => pair.Effect.Value < 0);
        Assert.InRange(
            estimates.Average(pair => pair.Effect.Value) / estimates.Average(pair => pair.Effect.StandardError),
            -0.75,
            0.75
        );
        Assert.All(estimates, pair =>
            Assert.True(
                pair.Effect.Upper > 0
                    && pair.Effect.Lower <= pair.Effect.Value
                    && (pair.Test.PValue < 0.05 || pair.Effect.Lower <= 0)
            )
        );
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Rescaling_the_outcome_changes_nothing(string kind)
    {
        var rescaled = Effect(
            TwoArms.Fit([.. ShapeRows.Select(row => row with { Y = 500 * row.Y - 7 })], folds: 3),
            kind
        );
        Assert.Equal(Effect(Shape, kind).Value, rescaled.Value, 1e-6);
        Assert.Equal(Effect(Shape, kind).Upper, rescaled.Upper, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Copying_each_row_within_its_own_cluster_changes_nothing(string kind)
    {
        var copied = TwoArms.Fit(
            [.. ShapeRows.SelectMany((row, index) => Enumerable.Repeat(row with { Cluster = index }, 5))],
            Shape.Grid
        );
        Assert.Equal(Effect(Shape, kind).Upper, Effect(copied, kind).Upper, 1e-6);
    }

    [Theory]
    [InlineData("L2")]
    [InlineData("Hellinger")]
    [InlineData("TV")]
    public void A_symmetric_distance_does_not_depend_on_the_reference(string kind)
    {
        var forwards = Effect(Shape, kind);
        var backwards = DensityEffect.Fit(Shape, 0, 1, Spec(kind), new EffectSettings(), 0.95, seed: 1).Estimate;
        Assert.Equal(forwards.Value, backwards.Value, 1e-9);
        Assert.Equal(forwards.Lower, backwards.Lower, 1e-9);
    }

    [Theory]
    [InlineData("KL", true)]
    [InlineData("Chi2", true)]
    [InlineData("L2", false)]
    [InlineData("TV", false)]
    public void A_ratio_ruled_by_an_empty_tail_has_a_caution(string kind, bool expected)
    {
        var fit = TwoArms.Fit(
            TwoArms.Trial(2000, 1, (arm, random) => arm == 0 ? new BetaLaw(8, 8).Draw(random) : random.NextUniform())
        );
        Assert.Equal(expected, Effect(fit, kind).Caution?.Contains("almost never", StringComparison.Ordinal) ?? false);
        Assert.Null(Effect(Shape, kind).Caution);
    }

    [Fact]
    public void A_ratio_has_more_room_above_its_estimate_than_below()
    {
        var estimate = Effect(Shape, "Chi2");
        Assert.InRange((estimate.Upper - estimate.Value) / (estimate.Value - estimate.Lower), 1.3, 3);
    }

    [Theory]
    [InlineData("TV", 1)]
    [InlineData("Hellinger", 2)]
    public void Arms_with_nothing_in_common_stay_within_the_largest_distance(string kind, double largest)
    {
        var estimate = Effect(
            TwoArms.Fit(TwoArms.Trial(1000, 1, (arm, random) => 2 * arm + random.NextUniform())),
            kind
        );
        Assert.InRange(estimate.Value, 0.8 * largest, estimate.Upper);
        Assert.InRange(estimate.Upper, 0, largest);
    }

    [Fact]
    public void The_conservative_interval_has_a_standard_error_of_at_least_one_over_root_n()
    {
        var fit = TwoArms.Fit(TwoArms.Sample(SimulationDesign.Null, 2000, seed: 1), folds: 2);
        Assert.InRange(EqualityTest.Run(fit, 1, 0).PValue, 0.05, 1);
        var plain = Effect(fit, "Hellinger", new EffectSettings(EffectEstimator.OneStep));
        var conservative = Effect(fit, "Hellinger", new EffectSettings(EffectEstimator.OneStep, true));
        Assert.Equal(plain.Value + fit.Student(0, 1).CriticalValue(0.95) / Math.Sqrt(2000), conservative.Upper, 1e-12);
        Assert.Contains("near equality", plain.Caution, StringComparison.Ordinal);
        Assert.Null(conservative.Caution);
    }

    [Fact]
    public void A_first_order_estimate_has_a_caution_when_its_bias_exceeds_its_standard_error()
    {
        var cautioned = new HashSet<bool>();
        var samples = Enumerable
            .Range(1, 4)
            .Select(seed => (SimulationDesign.Small, seed))
            .Prepend((SimulationDesign.Shape, 1));
        foreach (var (design, seed) in samples)
        {
            var fit = TwoArms.Fit(TwoArms.Sample(design, 4000, seed), folds: 2);
            if (EqualityTest.Run(fit, 1, 0).PValue >= 0.05)
                continue;
            var oneStep = Effect(fit, "L2", new EffectSettings(EffectEstimator.OneStep));
            var debiased = Effect(fit, "L2");
            var says = oneStep.Caution?.Contains("second-order bias", StringComparison.Ordinal) ?? false;
            Assert.Equal(Math.Abs(oneStep.Value - debiased.Value) > oneStep.StandardError, says);
            cautioned.Add(says);
        }

        Assert.Equal(2, cautioned.Count);
    }

    [Theory]
    [InlineData("Debiased")]
    [InlineData("OneStep")]
    public void Repeats_average_the_estimates_and_add_their_spread(string estimator)
    {
        var settings = new EffectSettings(Enum.Parse<EffectEstimator>(estimator));
        var other = TwoArms.Fit(TwoArms.Sample(SimulationDesign.Small, 1500, seed: 3), Shape.Grid);
        var first = Effect(Shape, "L2", settings);
        var second = Effect(other, "L2", settings);
        var both = Effect(
            new CrossFit(
                Shape.Grid,
                [
                    [Shape.Total],
                    [other.Total],
                ]
            ),
            "L2",
            settings
        );
        Assert.Equal((first.Value + second.Value) / 2, both.Value, 0.01);
        Assert.InRange(both.StandardError / Math.Abs(first.Value - second.Value), 0.5, 0.55);
        Assert.Equal(
            first.Upper,
            Effect(
                new CrossFit(
                    Shape.Grid,
                    [
                        [Shape.Total],
                        [Shape.Total],
                    ]
                ),
                "L2",
                settings
            ).Upper,
            1e-9
        );
    }

    [Theory]
    [InlineData(null)]
    [InlineData("Take care.")]
    public void A_fit_is_read_back_as_it_was_written(string? caution)
    {
        var effect = new EffectFit(new Estimate(0.2, 0.05, 0.1, 0.3, double.NaN, caution), 0.15);
        using var stream = new MemoryStream();
        effect.Write(new BinaryWriter(stream));
        stream.Position = 0;
        Assert.Equal(effect, EffectFit.Read(new BinaryReader(stream)));
    }

    [Fact]
    public void Entropy_is_that_of_the_continuous_part()
    {
        var grid = KnownSums.UnitGrid(64, 0.0);
        var law = SimulationDesign.Shape.Counterfactual(1);
        var theta = KnownSums.FeatureMeans(grid, u => 0.7 * law.Density(u));
        theta[grid.AtomFeature(0)] = 0.3;
        var truth = Integral(u => -law.Density(u) * Math.Log(law.Density(u)));
        Assert.Equal(
            truth,
            DensityFunctional.Entropy(TwoArms.Exact(grid, [theta, theta]), 1, 0.95).Estimate.Value,
            1e-4
        );
    }

    [Fact]
    public void A_functional_of_a_uniform_density_is_unbiased_and_covered_though_its_influence_function_vanishes()
    {
        var estimates = Enumerable
            .Range(0, 60)
            .Select(seed =>
                TwoArms.Fit(TwoArms.Trial(600, seed, (_, random) => random.NextUniform()), KnownSums.UnitGrid(32))
            )
            .Select(fit => DensityFunctional.Fit(fit, 1, p => p * p, p => 2 * p, 0.95).Estimate)
            .ToArray();
        Assert.Equal(1, estimates.Average(estimate => estimate.Value), 0.007);
        Assert.InRange(estimates.Count(estimate => estimate.Lower <= 1 && 1 <= estimate.Upper), 54, 60);
    }

    private static Distance Spec(string kind) => KnownDistances.Of(Enum.Parse<DistanceKind>(kind));

    private static Estimate Effect(CrossFit fit, string kind, EffectSettings? settings = null) =>
        DensityEffect.Fit(fit, 1, 0, Spec(kind), settings ?? new EffectSettings(), 0.95, seed: 1).Estimate;

    private static double Integral(Func<double, double> function) =>
        Enumerable.Range(0, 4000).Average(step => function((step + 0.5) / 4000));

    private static double[] PsiDifference(CrossFit fit, Observation row)
    {
        double Psi(int arm, int feature, double h) =>
            fit.Pooled.PlugInOf(arm)[feature]
            + (row.Arm == arm ? row.Inverse * (h - fit.Pooled.PlugInOf(arm)[feature]) : 0);
        return [.. fit.Grid.FeaturesOf(row.Y).Select((h, feature) => Psi(1, feature, h) - Psi(0, feature, h))];
    }
}
