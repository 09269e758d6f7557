using System.Runtime.Intrinsics;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Tests.Numerics;

public class BandedFactorTests
{
    [Theory]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(40)]
    public void It_agrees_with_the_dense_matrix(int size)
    {
        var random = new RandomStream(size, "banded");
        var rows = Enumerable
            .Range(0, 2 * size)
            .Select(row => new LocalRow(row / 2, Vector256.Create(Entries(row / 2))))
            .ToArray();
        var weights = Array.ConvertAll(rows, _ => Math.Exp(random.NextNormal()));
        var dense = Array.ConvertAll(rows, row => Dense(row)[..size]);
        var twin = Cholesky.Of(Matrix.Gram(Matrix.Transpose(dense), weights))!;
        var factor = new BandedFactor(size);
        foreach (var (row, weight) in rows.Zip(weights))
            factor.Add(row, weight);

        var variances = new double[rows.Length];
        factor.Variances(rows, variances);
        Assert.Equal(2 * Matrix.Diagonal(twin.Lower).Sum(Math.Log), factor.LogDeterminant(), 1e-7);
        foreach (var (index, row) in rows.Index())
        {
            var solved = Dense(row);
            factor.Solve(solved);
            var expected = twin.Solve(dense[index]);
            Assert.All(Enumerable.Range(0, size), term => Assert.Equal(expected[term], solved[term], 1e-6));
            Assert.Equal(VectorMath.Dot(expected, dense[index]), variances[index], 1e-6);
        }

        double[] Entries(int first) =>
            [.. Enumerable.Range(first, 4).Select(term => term < size ? random.NextNormal() : 0)];

        double[] Dense(LocalRow row)
        {
            var vector = new double[size + LocalRow.Padding];
            row.AddTo(vector, 1);
            return vector;
        }
    }

    [Fact]
    public void A_penalty_too_stiff_for_the_normal_equations_leaves_the_mean()
    {
        const int Size = 30;
        var factor = new BandedFactor(Size);
        var x = new double[Size + LocalRow.Padding];
        for (var term = 0; term < Size; term++)
        {
            x[term] = term;
            factor.Add(new LocalRow(term, Vector256.CreateScalar(1.0)), 1);
            if (term < Size - 1)
                factor.Add(new LocalRow(term, Vector256.Create(-1.0, 1, 0, 0)), 1e20);
        }

        factor.Solve(x);
        Assert.All(x[..Size], value => Assert.Equal(14.5, value, 1e-9));
    }
}
