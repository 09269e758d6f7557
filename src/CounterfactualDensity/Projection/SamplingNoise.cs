using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Projection;

/// <summary>Gaussian draws of the error in an arm's signed density, with the covariance that the sums give.</summary>
internal static class SamplingNoise
{
    /// <summary>
    /// [draws][nodes]. They are balanced: for the means of the smoothest <paramref name="draws"/> functions, their second
    /// moments equal the covariance exactly, so that a few draws leave almost no Monte Carlo error.
    /// </summary>
    public static double[][] Draw(ArmDensity arm, int draws)
    {
        var factor = CovarianceFactor(arm);
        var random = new RandomStream(0, "projection noise");
        var normals = Matrix.Zero(draws, factor.Length);
        foreach (var row in normals)
        {
            for (var feature = 0; feature < row.Length; feature++)
                row[feature] = random.NextNormal();
        }

        var directions = Orthonormal(
            Enumerable
                .Range(1, Math.Min(draws, factor.Length - 1))
                .Select(j => Matrix.Combine(arm.Part.Gradient(Wave(arm, j)), factor))
        );
        var scores = Array.ConvertAll(directions, direction => Matrix.Apply(normals, direction));
        var balanced = Orthonormal(scores);
        return
        [
            .. normals.Select(
                (row, draw) =>
                {
                    for (var j = 0; j < balanced.Length; j++)
                        VectorMath.AddScaled(
                            row,
                            Math.Sqrt(draws) * balanced[j][draw] - scores[j][draw],
                            directions[j]
                        );
                    var error = VectorMath.Scaled(1 / arm.Part.Mass, arm.Quadrature.Density(Matrix.Apply(factor, row)));
                    VectorMath.AddScaled(error, -arm.Quadrature.Integrate(error), arm.Part.Density);
                    return error;
                }
            ),
        ];
    }

    // L with L L' = the covariance of the cells' features. That matrix is singular, since probabilities add up to one.
    private static double[][] CovarianceFactor(ArmDensity arm)
    {
        var count = OutcomeGrid.LevelFeature(arm.Fit.Grid.Cells);
        var covariance = Array.ConvertAll(arm.FeatureCovariance[..count], row => row[..count]);
        return Matrix.Cholesky(covariance, 1e-9 * covariance.Select((row, index) => row[index]).Max() + 1e-20)
            ?? Matrix.Zero(count, count);
    }

    // A cosine in the node's index, which varies fastest where the cells are narrow.
    private static double[] Wave(ArmDensity arm, int j)
    {
        var wave = new double[arm.Quadrature.Nodes.Length];
        for (var node = 0; node < wave.Length; node++)
            wave[node] = double.CosPi(j * (node + 0.5) / wave.Length);
        return wave;
    }

    // Gram-Schmidt, leaving out a vector that adds no direction.
    private static double[][] Orthonormal(IEnumerable<double[]> vectors)
    {
        var basis = new List<double[]>();
        foreach (var vector in vectors)
        {
            var rest = (double[])vector.Clone();
            foreach (var unit in basis)
                VectorMath.AddScaled(rest, -VectorMath.Dot(rest, unit), unit);
            var length = Math.Sqrt(VectorMath.Dot(rest, rest));
            if (length > 1e-7 * Math.Sqrt(VectorMath.Dot(vector, vector)))
                basis.Add(VectorMath.Scaled(1 / length, rest));
        }

        return [.. basis];
    }
}
