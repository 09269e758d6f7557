namespace CounterfactualDensity.Numerics;

/// <summary>Eigenvalues and unit eigenvectors of a small symmetric <see cref="Matrix"/>, by Jacobi's rotations.</summary>
internal static class SymmetricEigen
{
    private const int MaximumSweeps = 30;

    public static (double Value, double[] Vector)[] Of(double[][] matrix)
    {
        // Rows of `images` are the matrix times the rows of `vectors`, so that one rotation serves both.
        var vectors = Matrix.Identity(matrix.Length);
        var images = (double[][])matrix.Clone();
        for (var (sweep, rotated) = (0, true); rotated && sweep < MaximumSweeps; sweep++)
        {
            rotated = false;
            for (var j = 0; j < matrix.Length; j++)
            {
                for (var k = 0; k < j; k++)
                {
                    var first = VectorMath.Dot(vectors[j], images[j]);
                    var second = VectorMath.Dot(vectors[k], images[k]);
                    var shared = VectorMath.Dot(vectors[j], images[k]);
                    if (!(Math.Abs(shared) > 1e-12 * (Math.Abs(first) + Math.Abs(second))))
                        continue;
                    var (sin, cos) = Math.SinCos(Math.Atan(2 * shared / (first - second)) / 2);
                    foreach (var rows in new[] { vectors, images })
                        (rows[j], rows[k]) = (
                            Matrix.Combine([cos, sin], [rows[j], rows[k]]),
                            Matrix.Combine([-sin, cos], [rows[j], rows[k]])
                        );
                    rotated = true;
                }
            }
        }

        var pairs = new (double Value, double[] Vector)[matrix.Length];
        for (var j = 0; j < pairs.Length; j++)
            pairs[j] = (VectorMath.Dot(vectors[j], images[j]), vectors[j]);
        return pairs;
    }
}
