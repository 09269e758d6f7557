using CounterfactualDensity.Effects;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Tests.Projection;
using MathNet.Numerics.Distributions;

namespace CounterfactualDensity.Tests.Effects;

public class HypothesisTests
{
    private const int Replications = 400;
    private static readonly OutcomeGrid Coarse = KnownSums.UnitGrid(16) with
    {
        Scale = new OutcomeScale(OutcomeTransform.None, -4, 4),
    };

    [Fact]
    public void The_tail_matches_simulated_weighted_chi_squares()
    {
        double[] weights = [1, 0.8, 0.5, 0.2, 0.1, 0.05];
        var spectrum = Spectrum.Of([
            .. weights.Select((weight, row) => weights.Select((_, column) => row == column ? weight : 0).ToArray()),
        ]);
        var random = new RandomStream(1, "chi-squares");
        double[] draws =
        [
            .. Enumerable
                .Range(0, 200_000)
                .Select(_ => weights.Sum(weight => weight * Math.Pow(random.NextNormal(), 2)))
                .OrderDescending(),
        ];
        foreach (var tail in new[] { 0.5, 0.05, 0.002 })
            Assert.Equal(tail, spectrum.Tail(draws[(int)(tail * draws.Length)], 1e9), 0.12 * tail);
    }

    [Fact]
    public void With_equal_weights_the_tail_is_that_of_F() =>
        Assert.Equal(1 - FisherSnedecor.CDF(3, 12, 2.5), new Spectrum(3, 3, 3).Tail(7.5, 12), 1e-10);

    [Theory]
    [InlineData(400, 1, false)]
    [InlineData(40, 1, false)]
    [InlineData(400, 20, false)]
    [InlineData(400, 20, true)]
    [InlineData(400, 50, true)]
    public void The_equality_test_keeps_its_size(int rows, int clusterSize, bool wholeClustersTreated)
    {
        var rejected = Rejections(seed =>
            EqualityTest.Run(TwoArms.Fit(Clustered(rows, clusterSize, wholeClustersTreated, seed), Coarse), 1, 0)
        );
        Assert.InRange(rejected, 0.005, 0.075);
    }

    [Fact]
    public void The_equality_test_sees_a_change_in_a_small_atom()
    {
        var fit = TwoArms.Fit(
            TwoArms.Trial(3000, 1, (arm, random) =>
                random.NextUniform() < 0.03 + 0.05 * arm ? 0 : 1 + random.NextUniform()
            )
        );
        Assert.InRange(EqualityTest.Run(fit, 1, 0).PValue, 0, 1e-3);
    }

    [Fact]
    public void For_a_binary_outcome_the_equality_test_is_that_of_the_means()
    {
        var fit = TwoArms.Fit(TwoArms.Trial(500, 1, (arm, random) => random.NextUniform() < 0.3 + 0.1 * arm ? 1 : 0));
        Assert.Equal(
            CounterfactualDensity.Summaries.Means.Difference(fit, 1, 0, 0.95).Estimate.PValue,
            EqualityTest.Run(fit, 1, 0).PValue,
            1e-9
        );
    }

    [Theory]
    [InlineData(1, 2)]
    [InlineData(1, 6)]
    [InlineData(24, 3)]
    public void The_heterogeneity_tests_keep_their_size(int clusterSize, int groups)
    {
        var tests = Enumerable
            .Range(0, Replications)
            .Select(seed =>
                Heterogeneity(
                    [.. Clustered(480, clusterSize, false, seed).Select(row => row with { Y = row.Y + 0.5 * row.Arm })],
                    groups
                )
            )
            .ToArray();
        Assert.InRange(Rejections(seed => tests[seed].Means), 0, 0.075);
        Assert.InRange(Rejections(seed => tests[seed].Laws), 0, 0.075);
    }

    [Fact]
    public void Subgroups_that_pull_against_each_other_within_clusters_do_not_inflate_the_size()
    {
        // Each cluster's effect is up in one subgroup by what it is down in the other, and zero on average.
        var rejected = Rejections(seed =>
        {
            var random = new RandomStream(seed, "clusters");
            double[] effects = [.. Enumerable.Range(0, 30).Select(_ => 2 * random.NextNormal())];
            return Heterogeneity(
                [
                    .. Clustered(480, 16, false, seed)
                        .Select(
                            (row, index) =>
                                row with
                                {
                                    Y = row.Y + row.Arm * effects[index / 16] * (index / 2 % 2 - 0.5),
                                }
                        ),
                ],
                2
            ).Means;
        });
        Assert.InRange(rejected, 0.01, 0.075);
    }

    [Fact]
    public void An_effect_on_the_spread_in_one_subgroup_is_seen_by_the_test_of_distributions_alone()
    {
        var (means, laws) = Heterogeneity(
            [
                .. Clustered(3000, 1, false, 1)
                    .Select((row, index) => index / 2 % 3 == 0 && row.Arm == 1 ? row with { Y = row.Y / 2 } : row),
            ],
            3
        );
        Assert.InRange(means.PValue, 0.05, 1);
        Assert.InRange(laws.PValue, 0, 1e-4);
    }

    [Fact]
    public void Two_subgroups_means_are_compared_as_by_a_t_test()
    {
        var rows = Clustered(4000, 1, false, 2)
            .Select((row, index) => row with { Y = row.Y + 0.15 * row.Arm * (index / 2 % 2) })
            .ToArray();
        var parts = Array.ConvertAll(Subgroups(rows, 2), fit =>
            CounterfactualDensity.Summaries.Means.Difference(fit, 1, 0, 0.95).Estimate
        );
        var z = (parts[0].Value - parts[1].Value) / double.Hypot(parts[0].StandardError, parts[1].StandardError);
        Assert.Equal(z * z, Heterogeneity(rows, 2).Means.Value, 1e-9);
        Assert.Equal(2 * Normal.CDF(0, 1, -Math.Abs(z)), Heterogeneity(rows, 2).Means.PValue, 1e-3);
    }

    [Fact]
    public void A_subgroups_contrast_scaled_afterwards_is_that_of_the_scaled_functions()
    {
        // A point mass, and values below the range but none above it, so that one function is left out.
        var grid = Coarse with { Atoms = [0], Scale = new OutcomeScale(OutcomeTransform.None, -1, 20) };
        var rows = TwoArms.Trial(600, 1, (arm, random) => random.NextNormal() < -1 ? 0 : arm + random.NextNormal());
        var all = TwoArms.Fit(rows, grid);
        var part = TwoArms.Fit(rows[..200], grid);
        var plain = LinearContrast.Of(part, TestFunctions.Of(all, 1, 0), 1, 0);

        var unscaled = SubgroupEffect.Of(part, 1, 0).Distribution;
        var scaled = unscaled.Scaled(TestFunctions.Scales(grid, all.Total.WithoutScores(), 1, 0));

        Assert.Equal(unscaled.Delta.Length - 1, plain.Delta.Length);
        Assert.Equal(Entries(plain), Entries(scaled), (first, second) => Math.Abs(first - second) < 1e-12);

        static double[] Entries(LinearContrast of) => [.. of.Delta, .. of.Covariance.SelectMany(row => row)];
    }

    private static double Rejections(Func<int, Estimate> test) =>
        Enumerable.Range(0, Replications).Average(seed => test(seed).PValue < 0.05 ? 1.0 : 0);

    private static (Estimate Means, Estimate Laws) Heterogeneity(Observation[] rows, int groups)
    {
        var all = TwoArms.Fit(rows, Coarse);
        var fits = Subgroups(rows, groups);
        var whole = SubgroupEffect.Of(all, 1, 0);
        SubgroupEffect[] effects = [.. fits.Select(fit => SubgroupEffect.Of(fit, 1, 0))];
        return (
            HeterogeneityTest.OfMeans(whole, effects, 1, 0),
            HeterogeneityTest.OfDistributions(all.Grid, whole, effects, 1, 0)
        );
    }

    private static CrossFit[] Subgroups(Observation[] rows, int groups) =>
        [
            .. Enumerable
                .Range(0, groups)
                .Select(group => TwoArms.Fit([.. rows.Where((_, index) => index / 2 % groups == group)], Coarse)),
        ];

    // A normal outcome with a shift for each cluster and arm, and no effect.
    private static Observation[] Clustered(int rows, int clusterSize, bool wholeClustersTreated, int seed)
    {
        var random = new RandomStream(seed, "clustered");
        double[] shifts = [.. Enumerable.Range(0, 2 * rows / clusterSize).Select(_ => 0.5 * random.NextNormal())];
        return
        [
            .. Enumerable
                .Range(0, rows)
                .Select(row =>
                {
                    var cluster = row / clusterSize;
                    var arm = (wholeClustersTreated ? row / clusterSize : row) % 2;
                    return new Observation(arm, shifts[2 * cluster + arm] + random.NextNormal(), Cluster: cluster);
                }),
        ];
    }
}
