using CounterfactualDensity.Inference;
using CounterfactualDensity.Summaries;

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

        // With two values it is the test of the risks, which allows for rare events. No level enters a p-value.
        var pValue =
            contrast.Delta.Length == 0 ? 1
            : Means.IsTwoValued(fit.Grid) ? Means.Difference(fit, arm, reference, level: 0.95).Estimate.PValue
            : contrast.PValue();
        return new Estimate(value, double.NaN, double.NaN, double.NaN, pValue).Checked(fit, arm, reference);
    }
}
