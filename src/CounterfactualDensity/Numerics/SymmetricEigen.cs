using System.Numerics;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace CounterfactualDensity.Numerics;

/// <summary>Eigenvalues and unit eigenvectors of a symmetric <see cref="Matrix"/>.</summary>
internal static class SymmetricEigen
{
    /// <summary>In rising order of the values, which are all NaN if an entry is not finite.</summary>
    public static (double Value, double[] Vector)[] Of(double[][] matrix)
    {
        var size = matrix.Length;
        var entries = new double[size * size];
        for (var row = 0; row < size; row++)
            matrix[row].CopyTo(entries, row * size);

        var values = new Complex[size];
        var vectors = new double[size * size];
        if (Array.TrueForAll(entries, double.IsFinite))
        {
            // The managed provider does this on one thread. Naming it keeps a host's native one from changing results.
            var provider = ManagedLinearAlgebraProvider.Instance;
            provider.EigenDecomp(isSymmetric: true, size, entries, vectors, values, new double[size * size]);
        }
        else
        {
            Array.Fill(values, Complex.NaN);
        }

        var pairs = new (double Value, double[] Vector)[size];
        for (var index = 0; index < size; index++)
            pairs[index] = (values[index].Real, vectors.AsSpan(index * size, size).ToArray());
        return pairs;
    }
}
