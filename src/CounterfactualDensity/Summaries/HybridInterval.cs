using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Summaries;

/// <summary>
/// An interval for a difference from the two arms' own intervals, each of which shows its variance at the limit that
/// matters (Newcombe 1998; Zou and Donner 2008). It is Wald's where those are symmetric, and it still holds where
/// events are rare or absent.
/// </summary>
internal static class HybridInterval
{
    private const double LargestCriticalValue = 64;

    /// <param name="own">The arm's estimate, with its limits at a critical value.</param>
    /// <param name="other">The same for the reference.</param>
    /// <param name="covariance">Of the two estimates: [2][2].</param>
    public static Estimate Of(
        Func<double, Estimate> own,
        Func<double, Estimate> other,
        double[][] covariance,
        StudentLaw student,
        double level
    )
    {
        var product = covariance[0][0] * covariance[1][1];
        var correlation = product > 1e-30 ? Math.Clamp(covariance[0][1] / Math.Sqrt(product), -1, 1) : 0;
        var critical = student.CriticalValue(level);
        var value = own(critical).Value - other(critical).Value;
        var (lower, upper) = Limits(critical);
        var error = Math.Sqrt(Math.Max(covariance[0][0] + covariance[1][1] - 2 * covariance[0][1], 0));

        // The p-value is that of the interval which just reaches zero.
        var reach = value == 0 ? 0 : Bisection.LeastValue(0, LargestCriticalValue, 30, ReachesZero);
        return new Estimate(value, error, lower, upper, student.PValue(reach));

        bool ReachesZero(double multiple) => Limits(multiple) is { Lower: <= 0, Upper: >= 0 };

        (double Lower, double Upper) Limits(double multiple)
        {
            var first = own(multiple);
            var second = other(multiple);
            return (
                value - Margin(first.Value - first.Lower, second.Upper - second.Value),
                value + Margin(first.Upper - first.Value, second.Value - second.Lower)
            );
        }

        double Margin(double first, double second) =>
            Math.Sqrt(Math.Max(first * first + second * second - 2 * correlation * first * second, 0));
    }
}
