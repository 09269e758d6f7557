using CounterfactualDensity.Inference;

namespace CounterfactualDensity.Effects;

/// <summary>
/// Tests whether two arms have the same distribution, atoms included. With delta the differences in the means of the
/// <see cref="TestFunctions"/> and W their covariance, |delta|^2 is a weighted sum of chi-squares under equality.
/// </summary>
internal static class EqualityTest
{
    /// <returns>The statistic |delta|^2 / tr W, which is near 1 under equality, and its p-value.</returns>
    public static Estimate Run(CrossFit fit, int arm, int reference)
    {
        var contrast = LinearContrast.Of(fit, TestFunctions.Of(fit, arm, reference), arm, reference);

        // The floor keeps the statistic finite where the outcome is constant within each arm.
        var statistic = contrast.SquaredLength / Math.Max(Spectrum.Trace(contrast.Covariance), 1e-18);
        var value = Evidence.HasVariance(fit, arm, reference) ? statistic : double.NaN;
        var pValue = contrast.Delta.Length == 0 ? 1 : contrast.PValue(fit.DegreesOfFreedom);
        return new Estimate(value, double.NaN, double.NaN, double.NaN, pValue).Checked(fit, arm, reference);
    }
}
