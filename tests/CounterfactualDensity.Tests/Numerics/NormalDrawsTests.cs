using CounterfactualDensity.Numerics;
using static CounterfactualDensity.Tests.Projection.Cases;

namespace CounterfactualDensity.Tests.Numerics;

public class NormalDrawsTests
{
    [Theory]
    [InlineData(4, 6)]
    [InlineData(9, 9)]
    public void The_mean_square_of_a_few_draws_is_exactly_the_covariance(int rank, int expectedDraws)
    {
        var covariance = DecompositionTests.Covariance(10, rank);

        var draws = NormalDraws.WithCovariance(covariance, leastDraws: 6, new RandomStream(1, "draws"));

        Assert.Equal(expectedDraws, draws.Length);
        AssertClose(covariance, MeanSquare(draws), 1e-10);
    }

    [Fact]
    public void Draws_are_matched_along_the_directions_and_stay_standard_normal_elsewhere()
    {
        const int Size = 400;
        var directions = DecompositionTests.Covariance(Size, rank: 3)[..5];

        var draws = NormalDraws.MatchedAlong(directions, draws: 6, Size, new RandomStream(1, "draws"));

        var scores = Array.ConvertAll(draws, draw => Matrix.Apply(directions, draw));
        AssertClose(Matrix.Product(directions, Matrix.Transpose(directions)), MeanSquare(scores), 1e-9);
        Assert.Equal(1, draws.SelectMany(draw => draw).Average(value => value * value), 0.1);
    }

    private static double[][] MeanSquare(double[][] draws) =>
        Matrix.Gram(Matrix.Transpose(draws), Array.ConvertAll(draws, _ => 1.0 / draws.Length));
}
