using CounterfactualDensity.Distances;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Tests.Distances;

public class DistanceTests
{
    [Theory]
    [InlineData("L2", "Tanh", 10)]
    [InlineData("KL", "Tanh", 10)]
    [InlineData("Chi2", "Tanh", 10)]
    [InlineData("Hellinger", "Tanh", 10)]
    [InlineData("TV", "Tanh", 10)]
    [InlineData("TV", "Tanh", 0.7)]
    [InlineData("TV", "Erf", 10)]
    [InlineData("TV", "Erf", 0.7)]
    public void Every_derivative_matches_finite_differences(string kind, string smoother, double t)
    {
        const double Step = 1e-6;
        var distance = Distance.Of(
            new DistanceSpec(Enum.Parse<DistanceKind>(kind), Enum.Parse<TVSmoother>(smoother), t)
        );
        var random = new RandomStream(1, "points");
        for (var trial = 0; trial < 200; trial++)
        {
            var p = 0.2 + 3 * random.NextUniform();
            var q = p * Math.Exp(0.4 * random.NextNormal());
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
    [InlineData("L2", 9)]
    [InlineData("KL", 5.545177)]
    [InlineData("Chi2", 9)]
    [InlineData("Hellinger", 1)]
    [InlineData("TV", 1.5)]
    public void Values_are_the_papers(string kind, double atFourAndOne) =>
        Assert.Equal(atFourAndOne, Distance.Of(new DistanceSpec(Enum.Parse<DistanceKind>(kind))).Value(4, 1), 1e-6);
}
