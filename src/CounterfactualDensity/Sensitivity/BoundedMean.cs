using CounterfactualDensity.Inference;

namespace CounterfactualDensity.Sensitivity;

/// <summary>A mean or a probability, and what turns a feature of the bounds' sums into a bound on it.</summary>
/// <param name="Coefficients">The c for which the ordinary estimate is Origin + c . theta: [Features].</param>
/// <param name="Unit">A bound is Origin + Unit times its feature's mean.</param>
/// <param name="Least">With <paramref name="Greatest"/>, the values that it can have.</param>
internal sealed record BoundedMean(double[] Coefficients, double Origin, double Unit, double Least, double Greatest)
{
    /// <summary>
    /// The bound for an arm, or for its difference from the reference. Its interval is Wald's, plus what the ordinary
    /// interval adds to Wald's for skewness or rare events. So the two agree where the odds are 1.
    /// </summary>
    /// <param name="part">It has the arm at the wanted side, and the reference at the other.</param>
    /// <param name="reach">The most by which the worst case weights a row, and so a row that was not seen.</param>
    public Estimate Bound(
        CrossFit fit,
        Estimate ordinary,
        PooledMoments part,
        int feature,
        Comparison arms,
        double reach,
        double level
    )
    {
        if (!double.IsFinite(ordinary.StandardError))
            return Evidence.Missing(ordinary.Caution!);

        var own = arms.Arm * part.Pooled.Features + feature;
        var value = ValueAt(own);
        var variance = Covariance(own, own);
        var unbounded = fit.MeanOf(arms.Arm, Coefficients);
        var least = Least;
        var greatest = Greatest;
        if (arms.Reference is { } reference)
        {
            var other = reference * part.Pooled.Features + feature;
            value -= ValueAt(other);
            variance += Covariance(other, other) - 2 * Covariance(own, other);
            unbounded -= fit.MeanOf(reference, Coefficients);
            least = Least - Greatest;
            greatest = Greatest - Least;
        }

        var critical = fit.Student(arms.Arm, arms.Reference ?? arms.Arm).CriticalValue(level);
        var error = Unit * Math.Sqrt(Math.Max(variance, 0));
        var ordinaryWald = critical * fit.StandardError(unbounded.Gradient);
        var lower = Math.Max(value - Margin(ordinary.Value - ordinary.Lower), least);
        var upper = Math.Min(value + Margin(ordinary.Upper - ordinary.Value), greatest);
        return new Estimate(value, error, lower, upper, double.NaN, ordinary.Caution);

        double ValueAt(int entry) => Math.Clamp(Origin + Unit * part.Pooled.Mean[entry], Least, Greatest);

        double Covariance(int row, int column) => part.MeanCovariance[row * part.Size + column];

        double Margin(double ordinaryMargin) =>
            ordinaryMargin >= ordinaryWald
                ? critical * error + reach * (ordinaryMargin - ordinaryWald)
                : critical * error * ordinaryMargin / ordinaryWald;
    }
}

/// <summary>An arm alone, or against a reference.</summary>
internal readonly record struct Comparison(int Arm, int? Reference = null);
