using CounterfactualDensity.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static CounterfactualDensity.Tests.Projection.Cases;
using Matrix = CounterfactualDensity.Numerics.Matrix;

namespace CounterfactualDensity.Tests.Numerics;

public class DecompositionTests
{
    public static TheoryData<int> Sizes => [1, 4, 15];

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Cholesky_agrees_with_MathNet(int size)
    {
        var matrix = Covariance(size, rank: size + 3);
        var expected = CreateMatrix.DenseOfRowArrays(matrix);

        var factor = Cholesky.Of(matrix)!;

        AssertClose(expected.Cholesky().Factor.ToRowArrays(), factor.Lower, 1e-12);
        AssertClose(expected.Inverse().ToRowArrays(), factor.Inverse(), 1e-9);
    }

    [Theory]
    [InlineData(2, 0, false)]
    [InlineData(1, 0, false)]
    [InlineData(double.NaN, 0, false)]
    [InlineData(2, 1.5, true)]
    public void Cholesky_refuses_what_is_not_positive_definite(double offDiagonal, double shift, bool isDefinite)
    {
        double[] first = [1, offDiagonal];
        double[] second = [offDiagonal, 1];

        Assert.Equal(isDefinite, Cholesky.Of([first, second], shift) is not null);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(8)]
    public void Pivoting_factors_a_singular_matrix_with_a_column_for_each_dimension(int rank)
    {
        var matrix = Covariance(8, rank);

        var columns = Cholesky.PivotedColumns(matrix);

        Assert.Equal(rank, columns.Length);
        var products = Enumerable
            .Range(0, 64)
            .Select(entry => columns.Sum(column => column[entry / 8] * column[entry % 8]));
        AssertClose(matrix.SelectMany(row => row), products, 1e-10);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Eigenvectors_are_orthonormal_and_scaled_by_their_values(int size)
    {
        var matrix = Covariance(size, rank: 5);

        var pairs = SymmetricEigen.Of(matrix);

        var vectors = Array.ConvertAll(pairs, pair => pair.Vector);
        AssertClose(Matrix.Identity(size), Matrix.Product(vectors, Matrix.Transpose(vectors)), 1e-12);
        foreach (var (value, vector) in pairs)
            AssertClose(VectorMath.Scaled(value, vector), Matrix.Apply(matrix, vector), 1e-10);
    }

    [Fact]
    public void A_matrix_that_is_not_finite_has_no_eigenvalues()
    {
        var matrix = Covariance(3, rank: 3);
        matrix[1][1] = double.PositiveInfinity;

        Assert.Equal([double.NaN, double.NaN, double.NaN], SymmetricEigen.Of(matrix).Select(pair => pair.Value));
    }

    [Fact]
    public void Gram_Schmidt_is_orthonormal_under_its_weights_and_passes_over_what_it_spans()
    {
        double[] weights = [0.5, 0.3, 0.2, 0];
        var basis = new OrthonormalSet(weights);

        basis.Add([1, 1, 1, 1]);
        basis.Add([1, 2, 4, 8]);

        Assert.False(basis.TryAdd([3, 4, 6, -50], leastLength: 1e-9));
        AssertClose(Matrix.Identity(2), Matrix.Gram([.. basis.Vectors], weights), 1e-14);

        // The second vector's weighted mean and standard deviation.
        AssertClose([1.9, Math.Sqrt(1.29)], basis.Coordinates([1, 2, 4, 8]), 1e-14);
    }

    internal static double[][] Covariance(int size, int rank)
    {
        var random = new RandomStream(size, "matrix");
        var root = Matrix.Zero(size, rank);
        foreach (var row in root)
        {
            for (var column = 0; column < rank; column++)
                row[column] = random.NextNormal();
        }

        return Matrix.Gram(root, [.. Enumerable.Repeat(1.0, rank)]);
    }
}
