using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Summaries;

/// <summary>
/// Quantiles with Woodruff's (1952) interval: the interval for F at the quantile, mapped through the inverse of F. It
/// needs no density, so it holds at atoms and heaps, where it may be a single value. The standard error is the width
/// over 2 z.
/// </summary>
internal static class Quantiles
{
    private const int Directions = 24;

    // In standard errors. The halvings find a radius to within 1e-5.
    private const double LargestRadius = 64;
    private const int RadiusHalvings = 23;

    public static Summary Of(DistributionFunction law, double probability, double level)
    {
        if (!law.Reaches(probability))
            return EventQuantiles.NotReached;

        var value = law.Inverse(probability);
        var critical = law.Fit.Student(law.Arm).CriticalValue(level);
        var lowest = probability - critical * law.Fit.StandardError(Towards(law, value, -1));
        var highest = probability + critical * law.Fit.StandardError(Towards(law, value, 1));
        var estimate = FromLimits(value, law.Inverse(lowest), law.Inverse(highest), critical, double.NaN)
            .WithCaution(QuantileRange.Caution(law, lowest, probability, highest))
            .WithCaution(EventQuantiles.Caution(law, highest))
            .Tidied(law.Fit.Grid);
        return new Summary(estimate, law.PlugInInverse(probability)).Checked(law.Fit, law.Arm);
    }

    /// <summary>
    /// The limits are the extremes of Q1(tau + e1) - Q0(tau + e0) over the confidence ellipse of the errors (e1, e0) in
    /// the two distribution functions. Where both are smooth that is Wald's interval. The p-value is that of the
    /// ellipse that reaches zero.
    /// </summary>
    public static Summary Difference(
        DistributionFunction law,
        DistributionFunction reference,
        double probability,
        double level
    )
    {
        if (!law.Reaches(probability) || !reference.Reaches(probability))
            return EventQuantiles.NotReached;

        var fit = law.Fit;
        var own = Of(law, probability, level);
        var other = Of(reference, probability, level);
        var value = law.Inverse(probability) - reference.Inverse(probability);
        var student = fit.Student(law.Arm, reference.Arm);
        var critical = student.CriticalValue(level);
        var lower = Limit(law, reference, probability, -1);
        var upper = Limit(law, reference, probability, 1);
        Func<double, bool> reachesZero = value > 0 ? size => lower(size) <= 0 : size => upper(size) >= 0;
        var radius = value == 0 ? 0 : Bisection.LeastValue(0, LargestRadius, RadiusHalvings, reachesZero);
        var pValue = student.PValue(radius);
        var estimate = FromLimits(value, lower(critical), upper(critical), critical, pValue)
            .WithCaution(own.Estimate.Caution ?? other.Estimate.Caution)
            .Tidied(fit.Grid);
        return new Summary(estimate, own.PlugIn - other.PlugIn).Checked(fit, law.Arm, reference.Arm);
    }

    private static Estimate FromLimits(double value, double lower, double upper, double critical, double pValue) =>
        new(value, (upper - lower) / (2 * critical), lower, upper, pValue);

    // To move off an atom, the quantile must pass F just below it on the way down, and F at it on the way up.
    private static double[] Towards(DistributionFunction law, double quantile, int side) =>
        law.Gradient(side < 0 ? Math.BitDecrement(quantile) : quantile);

    /// <summary>
    /// The lower (side -1) or upper (side 1) limit of the difference, as a function of the ellipse's radius.
    /// </summary>
    private static Func<double, double> Limit(
        DistributionFunction law,
        DistributionFunction reference,
        double probability,
        int side
    )
    {
        var covariance = law.Fit.Covariance([
            Towards(law, law.Inverse(probability), side),
            Towards(reference, reference.Inverse(probability), -side),
        ]);
        var own = Math.Sqrt(Math.Max(covariance[0][0], 0));
        var other = Math.Sqrt(Math.Max(covariance[1][1], 0));

        // The arc runs from the largest error in one arm to the largest opposite error in the other.
        var arc = Math.Acos(own * other > 0 ? Math.Clamp(-covariance[0][1] / (own * other), -1, 1) : 0);
        var ownSteps = new double[Directions + 1];
        var otherSteps = new double[Directions + 1];
        for (var step = 0; step <= Directions; step++)
        {
            ownSteps[step] = side * own * Math.Cos(arc * step / Directions);
            otherSteps[step] = -side * other * Math.Cos(arc * (Directions - step) / Directions);
        }

        return radius =>
        {
            var extreme = side * (law.Inverse(probability) - reference.Inverse(probability));
            for (var step = 0; step <= Directions; step++)
            {
                var difference =
                    law.Inverse(probability + radius * ownSteps[step])
                    - reference.Inverse(probability + radius * otherSteps[step]);
                extreme = Math.Max(extreme, side * difference);
            }

            return side * extreme + 0.0;
        };
    }
}
