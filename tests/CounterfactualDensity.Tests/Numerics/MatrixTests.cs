using CounterfactualDensity.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static CounterfactualDensity.Tests.Projection.Cases;
using Matrix = CounterfactualDensity.Numerics.Matrix;

namespace CounterfactualDensity.Tests.Numerics;

public class MatrixTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(15)]
    public void Inverse_and_eigenvectors_agree_with_MathNet(int size)
    {
        var random = new RandomStream(size, "matrix");
        var root = CreateMatrix.Dense(size, size + 3, (_, _) => random.NextNormal());
        var expected = root.TransposeAndMultiply(root);
        var matrix = Matrix.Gram(root.ToRowArrays(), [.. Enumerable.Repeat(1.0, size + 3)]);

        AssertClose(expected.Inverse().ToRowArrays(), Matrix.Inverse(Matrix.Cholesky(matrix)!), 1e-9);
        var pairs = SymmetricEigen.Of(matrix);
        AssertClose(
            expected.Evd().EigenValues.Select(value => value.Real).Order(),
            pairs.Select(pair => pair.Value).Order(),
            1e-9
        );
        Assert.All(pairs, pair =>
            AssertClose(VectorMath.Scaled(pair.Value, pair.Vector), Matrix.Apply(matrix, pair.Vector), 1e-8)
        );
    }

    [Fact]
    public void Cholesky_refuses_what_is_not_positive_definite()
    {
        Assert.Null(
            Matrix.Cholesky([
                [1, 2],
                [2, 1],
            ])
        );
        Assert.Null(
            Matrix.Cholesky([
                [1, 1],
                [1, 1],
            ])
        );
        Assert.Null(
            Matrix.Cholesky([
                [double.NaN],
            ])
        );
        Assert.NotNull(
            Matrix.Cholesky(
                [
                    [1, 2],
                    [2, 1],
                ],
                shift: 1.5
            )
        );
    }
}
