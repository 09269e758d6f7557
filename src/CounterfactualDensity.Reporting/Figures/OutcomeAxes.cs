using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Plots;

namespace CounterfactualDensity.Reporting.Figures;

/// <summary>The horizontal axes on which an outcome can be read.</summary>
internal static class OutcomeAxes
{
    /// <summary>
    /// An even axis over the part of the range that holds the picture: all of it when the densities fill most of it,
    /// else their bulk, without the tails that lie too low to see or more than three interquartile ranges out.
    /// </summary>
    public static Axis Readable(string title, IReadOnlyList<DensityCurve> arms)
    {
        var first = arms[0].Y[0];
        var last = arms[0].Y[^1];
        var low = last;
        var high = first;
        foreach (var arm in arms)
        {
            var mass = Cumulative(arm);
            double Quantile(double share) =>
                arm.Y[Math.Max(0, Array.FindIndex(mass, value => value >= share * mass[^1]))];
            var lowerQuartile = Quantile(0.25);
            var upperQuartile = Quantile(0.75);
            var reach = 3 * (upperQuartile - lowerQuartile);
            var faint = 0.015 * arm.Density.Max();
            var firstSeen = Array.FindIndex(arm.Density, value => value >= faint);
            var lastSeen = Array.FindLastIndex(arm.Density, value => value >= faint);
            if (firstSeen < 0)
                continue;
            low = Math.Min(low, Math.Min(Quantile(0.1), Math.Max(arm.Y[firstSeen], lowerQuartile - reach)));
            high = Math.Max(high, Math.Max(Quantile(0.85), Math.Min(arm.Y[lastSeen], upperQuartile + reach)));
        }

        if (high <= low || high - low > 0.55 * (last - first))
            return Axis.Linear(title, first, last);
        var room = 0.05 * (high - low);
        return Axis.Linear(title, Math.Max(first, low - room), Math.Min(last, high + room));
    }

    /// <summary>The whole range, spaced as it was modelled; null for an outcome that was not transformed.</summary>
    public static Axis? Compressed(OutcomeSummary? outcome)
    {
        if (outcome is not { Transform: "log" or "asinh", Low: { } low, High: { } high })
            return null;
        var transform = outcome.Transform == "log" ? OutcomeTransform.Log : OutcomeTransform.Asinh;
        return Axis.Compressed(
            $"{outcome.Name} ({outcome.Transform} axis)",
            new OutcomeScale(transform, low, high, outcome.Knee ?? 1)
        );
    }

    /// <summary>The probability under a density that an axis leaves out.</summary>
    public static double MassBeyond(Axis axis, DensityCurve arm)
    {
        var mass = Cumulative(arm);
        return mass[^1]
            - mass[Array.FindLastIndex(arm.Y, y => y <= axis.High)]
            + mass[Array.FindIndex(arm.Y, y => y >= axis.Low)];
    }

    private static double[] Cumulative(DensityCurve arm)
    {
        var mass = new double[arm.Y.Length];
        for (var i = 1; i < mass.Length; i++)
            mass[i] = mass[i - 1] + Math.Max(0, arm.Density[i - 1] + arm.Density[i]) / 2 * (arm.Y[i] - arm.Y[i - 1]);
        return mass;
    }
}
