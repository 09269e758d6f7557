using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Projection;

/// <summary>
/// The whole fit repeated in a world whose true density is the pilot: sampling noise is added, the pilot is smoothed
/// afresh, and the equation is solved again. The errors show what the sandwich, a first-order formula, leaves out.
/// </summary>
internal sealed class ProjectionBootstrap
{
    // Up to this ratio of variances, the replays are no evidence against the sandwich.
    private const double Agreement = 1.1;

    private readonly double[][] _errors;
    private readonly double _biasFactor;

    public ProjectionBootstrap(ArmDensity arm, Projector projector, Solution solution)
    {
        var truth = projector
            .Refine(new Target(arm.Target.Pilot, arm.Target.Pilot), solution.Parameters, StoppingRule.Full)
            .Parameters;
        var fits = Array.ConvertAll(arm.BootstrapSamples(truth.Length), target =>
            projector.Refine(target, truth, StoppingRule.Quick)
        );
        _errors = Array.ConvertAll(fits, fit => VectorMath.Difference(fit.Parameters, truth));
        UnsolvedShare = Array.FindAll(fits, fit => fit.Status != FitStatus.Solved).Length / (double)fits.Length;

        PilotNoise = Math.Sqrt(
            fits.Average(fit =>
            {
                var error = VectorMath.Difference(fit.Objective.Target.Pilot, arm.Target.Pilot);
                return VectorMath.Dot(
                    VectorMath.Times(error, error),
                    VectorMath.Times(arm.Target.Pilot, arm.Quadrature.Weights)
                );
            })
        );

        // Noise blunts the corner of total variation. The pilot is already noisy, so replays show about half of that bias.
        _biasFactor = projector.Distance.Corner is null ? 1 : 2;

        var trueValues = projector.Family.Report(truth).Values;
        var errors = Array.ConvertAll(fits, fit =>
            VectorMath.Difference(projector.Family.Report(fit.Parameters).Values, trueValues)
        );
        for (var term = 0; term < trueValues.Length; term++)
        {
            var even = 0.0;
            var total = 1e-18;
            for (var pair = 0; pair < errors.Length; pair += 2)
            {
                var up = errors[pair][term];
                var down = errors[pair + 1][term];
                even += (up + down) * (up + down) / 2;
                total += up * up + down * down;
            }

            NonlinearShare = Math.Max(NonlinearShare, even / total);
        }
    }

    /// <summary>The share of replays that did not converge or ended on a constraint.</summary>
    public double UnsolvedShare { get; }

    /// <summary>The pilot's root mean square error, where the outcomes lie.</summary>
    public double PilotNoise { get; }

    /// <summary>The largest share of a coefficient's squared error that keeps its sign when the noise is reversed. A linear estimator has none.</summary>
    public double NonlinearShare { get; }

    /// <summary>
    /// Stretches a Jacobian, [parameters][Features], in each direction in which the replays' mean squared error exceeds
    /// its <paramref name="covariance"/>, so that the two agree there. Other directions keep the sandwich.
    /// </summary>
    public double[][] Widen(double[][] jacobian, double[][] covariance)
    {
        if (Matrix.Cholesky(covariance) is not { } factor)
            return jacobian;

        // In the coordinates L^-1 e, with L L' = covariance, the sandwich is the identity.
        var whitened = Array.ConvertAll(_errors, error => Matrix.SolveLower(factor, error));
        var shares = Array.ConvertAll(_errors, _ => 1.0 / _errors.Length);
        var squaredError = Matrix.Gram(
            Matrix.Transpose([.. whitened, Matrix.Combine(shares, whitened)]),
            [.. shares, _biasFactor * _biasFactor - 1]
        );
        var widened = Array.ConvertAll(jacobian, row => (double[])row.Clone());
        var inverse = Matrix.Inverse(factor);
        foreach (var (ratio, direction) in SymmetricEigen.Of(squaredError))
        {
            if (ratio <= Agreement)
                continue;
            var along = Matrix.Apply(factor, direction);
            var component = Matrix.Combine(Matrix.Apply(inverse, along), jacobian);
            for (var row = 0; row < widened.Length; row++)
                VectorMath.AddScaled(widened[row], (Math.Sqrt(ratio) - 1) * along[row], component);
        }

        return widened;
    }
}
