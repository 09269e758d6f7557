using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Tests.Learners;

namespace CounterfactualDensity.Tests.Influence;

public class ClusterVarianceTests
{
    private static readonly OutcomeGrid Grid = new(new OutcomeScale(OutcomeTransform.None, 0, 1), [], [], 0, 1);

    [Fact]
    public void Equal_units_give_the_textbook_interval()
    {
        var estimate = MeanOf([(2, 1), (2, 2), (2, 3), (2, 6)]);
        Assert.Equal(3, estimate.Value, 1e-12);
        Assert.Equal(Math.Sqrt(14.0 / 3 / 4), estimate.StandardError, 1e-12);
        Assert.Equal(3.182446, (estimate.Upper - 3) / estimate.StandardError, 1e-5);
    }

    [Theory]
    [InlineData(10, 1.0)]
    [InlineData(20, 1.0)]
    [InlineData(50, 1.5)]
    public void Few_and_unequal_clusters_are_covered(int clusters, double logSpread)
    {
        var random = new RandomStream(clusters, "coverage");
        var covered = Enumerable
            .Range(0, 3000)
            .Count(_ =>
                MeanOf([
                    .. Enumerable
                        .Range(0, clusters)
                        .Select(_ => (Math.Exp(logSpread * random.NextNormal()), random.NextNormal())),
                ])
                    is { Lower: < 0, Upper: > 0 }
            );
        Assert.InRange(covered / 3000.0, 0.938, 0.97);
    }

    [Fact]
    public void An_arm_of_few_clusters_sets_the_degrees_of_freedom()
    {
        var source = Cohort.Confounded(600);
        var rows = source.Rows with
        {
            Cluster = [.. source.All.Select(row => row / 10)],
            Arm = [.. source.All.Select(row => (byte)(row < 50 ? 1 : 0))],
        };
        Assert.Equal(
            4,
            (source with { Rows = rows })
                .Fit(new CrossFitSettings { Known = [0.9, 0.1] })
                .Fit.Student(0, 1)
                .DegreesOfFreedom,
            1e-9
        );
    }

    private static Estimate MeanOf((double Weight, double Mean)[] units)
    {
        var sums = new InfluenceSums(1, Grid.Features, Grid.Slots);
        var value = Grid.ValueFeature;
        foreach (var (weight, mean) in units)
        {
            sums.AddUnit(weight);
            sums.ObservedUnits[0]++;
            sums.Psi[value] += weight * mean;
            sums.WeightedPsi[value] += weight * weight * mean;
            sums.Products[OuterProducts.Index(value, value)] += Math.Pow(weight * mean, 2);
        }

        var fit = new CrossFit(
            Grid,
            [
                [sums],
            ]
        );
        return fit.Wald(fit.MeanOf(0, [0, 0, 1]), 0.95);
    }
}
