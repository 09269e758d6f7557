using CounterfactualDensity.Numerics;
using static CounterfactualDensity.Tests.Projection.Cases;

namespace CounterfactualDensity.Tests.Numerics;

public class VectorMathTests
{
    [Fact]
    public void Each_loop_agrees_with_the_plain_one_at_every_length()
    {
        var random = new RandomStream(1, "vectors");
        for (var length = 0; length < 40; length++)
        {
            double[] x = [.. Enumerable.Range(0, length).Select(_ => 3 * random.NextNormal())];
            double[] y = [.. x.Select(_ => random.NextNormal())];
            double[] added = [.. y];
            double[] rescaled = [.. x];
            double[] exponentials = [.. x];
            var product = new double[length];

            VectorMath.AddScaled(added, 0.3, x);
            VectorMath.Rescale(rescaled, 0.3, -2);
            VectorMath.Exp(exponentials, least: -1);
            VectorMath.Multiply(x, y, product);

            Assert.Equal(x.Zip(y, (left, right) => left * right).Sum(), VectorMath.Dot(x, y), 1e-12);
            AssertClose(x.Zip(y, (left, right) => 0.3 * left + right), added, 1e-14);
            AssertClose(x.Select(value => 0.3 * value - 2), rescaled, 1e-14);
            AssertClose(x.Select(value => Math.Exp(Math.Max(value, -1))), exponentials, 1e-14);
            Assert.Equal(x.Zip(y, (left, right) => left * right), product);
            Assert.Equal(x.Zip(y, (left, right) => left - right), VectorMath.Difference(x, y));
        }
    }
}
