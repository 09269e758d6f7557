using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Projection;

/// <summary>Gaussian draws of the error in an arm's signed density, with the covariance that the sums give.</summary>
internal static class SamplingNoise
{
    /// <summary>
    /// [draws][nodes]. They are matched: for the means of the smoothest <paramref name="draws"/> functions, their
    /// second moments equal the covariance exactly, so that a few draws leave almost no Monte Carlo error.
    /// </summary>
    public static double[][] Draw(ArmDensity arm, int draws)
    {
        var factor = CovarianceFactor(arm);
        var directions = Enumerable
            .Range(1, Math.Min(draws, factor.Length - 1))
            .Select(frequency => Matrix.Combine(arm.Part.Gradient(Cosine(arm, frequency)), factor));
        var normals = NormalDraws.MatchedAlong(
            directions,
            draws,
            factor.Length,
            new RandomStream(0, "projection noise")
        );
        return Array.ConvertAll(normals, normal => DensityError(arm, Matrix.Apply(factor, normal)));
    }

    // The change in the normalised density when the cells' feature means change by so much.
    private static double[] DensityError(ArmDensity arm, double[] featureErrors)
    {
        var error = VectorMath.Scaled(1 / arm.Part.Mass, arm.Quadrature.Density(featureErrors));
        VectorMath.AddScaled(error, -arm.Quadrature.Integrate(error), arm.Part.Density);
        return error;
    }

    // L with L L' = the covariance of the cells' features. That matrix is singular, since probabilities add up to one.
    private static double[][] CovarianceFactor(ArmDensity arm)
    {
        var count = OutcomeGrid.LevelFeature(arm.Fit.Grid.Cells);
        var covariance = Array.ConvertAll(arm.FeatureCovariance[..count], row => row[..count]);
        var ridge = 1e-9 * Matrix.Diagonal(covariance).Max() + 1e-20;
        return Cholesky.Of(covariance, ridge)?.Lower ?? Matrix.Zero(count, count);
    }

    // A cosine in the node's index, which varies fastest where the cells are narrow.
    private static double[] Cosine(ArmDensity arm, int frequency)
    {
        var cosine = new double[arm.Quadrature.Nodes.Length];
        for (var node = 0; node < cosine.Length; node++)
            cosine[node] = double.CosPi(frequency * (node + 0.5) / cosine.Length);
        return cosine;
    }
}
