using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Summaries;

/// <summary>
/// The probability of an atom, an interval or a value outside the range under one arm, and its difference between two.
/// </summary>
internal static class Probabilities
{
    public static Summary Of(CrossFit fit, int arm, OutcomeEvent outcomes, double level)
    {
        var probability = Probability(fit, arm, outcomes);
        var estimate = Wilson(
            probability.Value,
            fit.StandardError(probability.Gradient),
            fit.Total.ObservedRows(arm),
            fit.CriticalValue(level)
        );
        return new Summary(
            estimate.WithCaution(SplitCaution(fit, arm, outcomes, estimate)),
            PlugIn(fit, arm, outcomes)
        ).Checked(fit, arm);
    }

    public static Summary Difference(CrossFit fit, int arm, int reference, OutcomeEvent outcomes, double level)
    {
        var difference = Probability(fit, arm, outcomes) - Probability(fit, reference, outcomes);

        // An event that nobody had has no spread in the data, yet one more row could have had it.
        var oneRow = double.Hypot(
            1 / Math.Max(1, fit.Total.ObservedRows(arm)),
            1 / Math.Max(1, fit.Total.ObservedRows(reference))
        );
        var wald = fit.Wald(difference.Value, Math.Max(fit.StandardError(difference.Gradient), oneRow), level);
        var estimate = (wald with { Lower = Math.Max(wald.Lower, -1), Upper = Math.Min(wald.Upper, 1) }).WithCaution(
            SplitCaution(fit, arm, outcomes, wald) ?? SplitCaution(fit, reference, outcomes, wald)
        );
        return new Summary(estimate, PlugIn(fit, arm, outcomes) - PlugIn(fit, reference, outcomes)).Checked(
            fit,
            arm,
            reference
        );
    }

    /// <summary>
    /// The score interval (Wilson 1927) at the sample size that the standard error implies, n = p (1 - p) / se^2. It
    /// stays inside [0, 1] and holds for rare events. With less than one event or non-event, the spread says nothing
    /// and n is the number of rows.
    /// </summary>
    public static Estimate Wilson(double probability, double standardError, double rows, double critical)
    {
        var spread = probability * (1 - probability);
        var hasSpread = spread * rows >= Tuning.LeastExpectedEvents && standardError > 0;
        var size = hasSpread ? spread / (standardError * standardError) : Math.Max(rows, 1);
        var shrink = critical * critical / size;
        var centre = (probability + shrink / 2) / (1 + shrink);
        var margin = Math.Sqrt(shrink * spread + shrink * shrink / 4) / (1 + shrink);
        return new Estimate(
            probability,
            standardError,
            Math.Clamp(centre - margin, 0, probability),
            Math.Clamp(centre + margin, probability, 1),
            double.NaN
        );
    }

    // A doubly robust mean of an indicator can stray just outside [0, 1].
    private static Linearised Probability(CrossFit fit, int arm, OutcomeEvent outcomes)
    {
        var mean = fit.MeanOf(arm, outcomes.Coefficients);
        return mean with { Value = Math.Clamp(mean.Value, 0, 1) };
    }

    private static double PlugIn(CrossFit fit, int arm, OutcomeEvent outcomes) =>
        Math.Clamp(VectorMath.Dot(outcomes.Coefficients, fit.Pooled.PlugInOf(arm)), 0, 1);

    private static string? SplitCaution(CrossFit fit, int arm, OutcomeEvent outcomes, Estimate estimate) =>
        outcomes.SplitFeatures.Sum(feature => fit.Pooled.MeanOf(arm)[feature])
        > Math.Max(estimate.StandardError / 4, 1e-9)
            ? "An end of this interval lies outside the outcome's range, "
                + "where values are counted but not placed. Widen `range` to include it."
            : null;
}
