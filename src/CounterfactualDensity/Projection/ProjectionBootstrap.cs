using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Projection;

/// <summary>
/// A parametric bootstrap (Efron and Tibshirani 1993) of the whole fit, with the pilot as the true density: sampling
/// noise is added, the pilot is smoothed afresh, and the equation is solved again. The errors show what the sandwich, a
/// first-order formula, leaves out.
/// </summary>
internal sealed class ProjectionBootstrap
{
    private readonly double[][] _errors;
    private readonly double _biasFactor;

    public ProjectionBootstrap(ArmDensity arm, Projector projector, Solution solution)
    {
        var pilot = arm.Target.Pilot;
        var truth = projector.Refine(new Target(pilot, pilot), solution.Parameters, StoppingRule.Full).Parameters;
        var samples = arm.BootstrapSamples(truth.Length);
        var fits = Array.ConvertAll(samples, sample => projector.Refine(sample, truth, StoppingRule.Quick));
        _errors = Array.ConvertAll(fits, fit => VectorMath.Difference(fit.Parameters, truth));
        _biasFactor = projector.Distance.Corner is null ? 1 : Tuning.CornerBiasFactor;
        UnsolvedShare = fits.Count(fit => fit.Status != FitStatus.Solved) / (double)fits.Length;
        PilotNoise = Math.Sqrt(samples.Average(sample => SquaredPilotError(arm, sample)));

        var trueValues = projector.Family.Report(truth).Values;
        var fittedValues = Array.ConvertAll(fits, fit => projector.Family.Report(fit.Parameters).Values);
        NonlinearShare = LargestEvenShare(
            Array.ConvertAll(fittedValues, values => VectorMath.Difference(values, trueValues))
        );
    }

    /// <summary>The share of samples whose fit did not converge or ended on a constraint.</summary>
    public double UnsolvedShare { get; }

    /// <summary>The pilot's root mean square error, where the outcomes lie.</summary>
    public double PilotNoise { get; }

    /// <summary>
    /// The largest share of a coefficient's squared error that keeps its sign when the noise is reversed. A linear
    /// estimator has none.
    /// </summary>
    public double NonlinearShare { get; }

    /// <summary>
    /// Scales a Jacobian, [parameters][Features], in each direction in which the bootstrap's mean squared error exceeds
    /// its <paramref name="covariance"/>, so that the two agree there. Other directions keep the sandwich.
    /// </summary>
    public double[][] Widen(double[][] jacobian, double[][] covariance)
    {
        if (Cholesky.Of(covariance) is not { } factor)
            return jacobian;

        // In the coordinates L^-1 e, with L L' = covariance, the sandwich is the identity.
        var whitened = Array.ConvertAll(_errors, factor.SolveLower);
        var shares = Array.ConvertAll(_errors, _ => 1.0 / _errors.Length);
        var bias = Matrix.Combine(shares, whitened);

        // The mean square holds the squared bias once already.
        var extraBiasWeight = _biasFactor * _biasFactor - 1;
        var squaredError = Matrix.Gram(Matrix.Transpose([.. whitened, bias]), [.. shares, extraBiasWeight]);
        var widened = Array.ConvertAll(jacobian, row => (double[])row.Clone());
        var inverse = factor.Inverse();
        foreach (var (ratio, direction) in SymmetricEigen.Of(squaredError))
        {
            if (ratio <= Tuning.BootstrapAgreement)
                continue;
            var along = Matrix.Apply(factor.Lower, direction);
            var component = Matrix.Combine(Matrix.Apply(inverse, along), jacobian);
            for (var row = 0; row < widened.Length; row++)
                VectorMath.AddScaled(widened[row], (Math.Sqrt(ratio) - 1) * along[row], component);
        }

        return widened;
    }

    private static double SquaredPilotError(ArmDensity arm, Target sample)
    {
        var error = VectorMath.Difference(sample.Pilot, arm.Target.Pilot);
        var masses = VectorMath.Times(arm.Target.Pilot, arm.Quadrature.Weights);
        return VectorMath.Dot(VectorMath.Times(error, error), masses);
    }

    // The errors, [samples][terms], come in antithetic pairs.
    private static double LargestEvenShare(double[][] errors)
    {
        var largest = 0.0;
        for (var term = 0; term < errors[0].Length; term++)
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

            largest = Math.Max(largest, even / total);
        }

        return largest;
    }
}
