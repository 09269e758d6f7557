using CounterfactualDensity.Distances;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Tests.Distances;

/// <summary>Holds every registered distance to what it says of itself, since other code relies on that.</summary>
public class DistanceTests
{
    private static readonly Distance[] Variants =
    [
        .. KnownDistances.All,
        new SmoothedTotalVariation(TVSmoother.Tanh, 0.7),
        new SmoothedTotalVariation(TVSmoother.Erf, 10),
        new SmoothedTotalVariation(TVSmoother.Erf, 0.7),
    ];

    public static TheoryData<int> EachVariant => [.. Enumerable.Range(0, Variants.Length)];

    [Theory]
    [MemberData(nameof(EachVariant))]
    public void Every_derivative_matches_finite_differences(int variant)
    {
        const double Step = 1e-6;
        var distance = Variants[variant];
        foreach (var (p, q) in Points())
        {
            var terms = distance.At(p, q);
            (double Analytic, double Numeric)[] pairs =
            [
                (terms.F, distance.Value(p, q)),
                (terms.P, InP(at => at.F)),
                (terms.Q, InQ(at => at.F)),
                (terms.PQ, InQ(at => at.P)),
                (terms.QQ, InQ(at => at.Q)),
                (terms.PQQ, InQ(at => at.PQ)),
            ];
            Assert.All(pairs, pair => Assert.Equal(pair.Numeric, pair.Analytic, 1e-6 * (1 + Math.Abs(pair.Numeric))));

            double InP(Func<DistanceTerms, double> term) =>
                (term(distance.At(p + Step, q)) - term(distance.At(p - Step, q))) / (2 * Step);
            double InQ(Func<DistanceTerms, double> term) =>
                (term(distance.At(p, q + Step)) - term(distance.At(p, q - Step))) / (2 * Step);
        }
    }

    [Theory]
    [MemberData(nameof(EachVariant))]
    public void A_distance_behaves_as_it_says(int variant)
    {
        var distance = Variants[variant];

        Assert.Equal(distance.IsQuadratic, IsEverywhere((p, q) => (p - q) * (p - q)));
        Assert.Equal(distance.NeedsPositive, !IsEverywhere((p, q) => distance.Value(p - 5, q - 5)));
        Assert.Equal(distance.DependsOnScale, !IsEverywhere((p, q) => distance.Value(3 * p, 3 * q) / 3));
        Assert.Equal(distance.Corner is null, Points().All(point => distance.At(point.P, point.Q).QQ > 0));

        bool IsEverywhere(Func<double, double, double> other) =>
            Points().All(point => Math.Abs(distance.Value(point.P, point.Q) - other(point.P, point.Q)) < 1e-9);
    }

    [Theory]
    [MemberData(nameof(EachVariant))]
    public void Two_narrow_densities_that_do_not_overlap_reach_the_upper_bound(int variant)
    {
        const double Width = 1e-3;
        const double Empty = 1e-200;
        var distance = Variants[variant];

        var apart = Width * (distance.Value(1 / Width, Empty) + distance.Value(Empty, 1 / Width));

        Assert.Equal(distance.UpperBound, apart > 100 ? double.PositiveInfinity : apart, 1e-9);
    }

    [Fact]
    public void Each_distance_has_its_own_bytes_for_a_tasks_key()
    {
        var written = Variants.Select(distance =>
        {
            using var stream = new MemoryStream();
            new BinaryWriter(stream).WriteDistance(distance);
            return Convert.ToHexString(stream.ToArray());
        });

        Assert.Distinct(written);
    }

    [Fact]
    public void No_two_distances_share_a_name() =>
        Assert.Distinct(KnownDistances.All.Select(distance => distance.Name));

    [Theory]
    [InlineData(DistanceKind.L2, 9)]
    [InlineData(DistanceKind.KL, 5.545177)]
    [InlineData(DistanceKind.Chi2, 9)]
    [InlineData(DistanceKind.Hellinger, 1)]
    [InlineData(DistanceKind.TV, 1.5)]
    public void Values_are_the_papers(DistanceKind kind, double atFourAndOne) =>
        Assert.Equal(atFourAndOne, KnownDistances.Of(kind).Value(4, 1), 1e-6);

    private static IEnumerable<(double P, double Q)> Points()
    {
        var random = new RandomStream(1, "points");
        for (var trial = 0; trial < 200; trial++)
        {
            var p = 0.2 + 3 * random.NextUniform();
            yield return (p, p * Math.Exp(0.4 * random.NextNormal()));
        }
    }
}
