using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Summaries;

/// <summary>
/// E Y^a = Centre + Spread theta_value: the augmented inverse-probability-weighted mean (Robins, Rotnitzky and
/// Zhao 1994), exact whatever the range and transform. An outcome with few values takes its mean from their
/// probabilities, so that the two agree.
/// </summary>
internal static class Means
{
    /// <summary>
    /// A sample that misses a long tail has both a low mean and a low standard error. The limit on the side of the tail
    /// is therefore moved out by the Edgeworth term of the t statistic (Hall 1992), skewness (2 z^2 + 1) / 6 standard
    /// errors.
    /// </summary>
    public static Summary Of(CrossFit fit, int arm, double level)
    {
        var wald = fit.Wald(Mean(fit, arm), level);
        var critical = fit.CriticalValue(level);
        var edgeworth = Skewness(fit, arm, wald.Value) * (2 * critical * critical + 1) / 6;
        var shift = wald.StandardError * Math.Clamp(edgeworth, -critical, critical);
        var estimate = wald with
        {
            Lower = wald.Lower + Math.Min(shift, 0),
            Upper = wald.Upper + Math.Max(shift, 0),
            PValue = double.NaN,
        };
        return new Summary(estimate, PlugIn(fit, arm)).Checked(fit, arm);
    }

    public static Summary Difference(CrossFit fit, int arm, int reference, double level) =>
        new Summary(
            fit.Wald(Mean(fit, arm) - Mean(fit, reference), level),
            PlugIn(fit, arm) - PlugIn(fit, reference)
        ).Checked(fit, arm, reference);

    /// <summary>The c for which c . theta is the mean less the grid's centre: [Features].</summary>
    public static double[] Coefficients(OutcomeGrid grid)
    {
        var coefficients = new double[grid.Features];
        if (grid.HasDensity)
            coefficients[grid.ValueFeature] = grid.Spread;
        else
            for (var atom = 0; atom < grid.Atoms.Length; atom++)
                coefficients[grid.AtomFeature(atom)] = grid.Atoms[atom] - grid.Centre;
        return coefficients;
    }

    private static Linearised Mean(CrossFit fit, int arm)
    {
        var centred = fit.MeanOf(arm, Coefficients(fit.Grid));
        return centred with { Value = fit.Grid.Centre + centred.Value };
    }

    // Of the estimated mean. The sums hold no third moment, so each slot's rows are given one value and share its
    // variance equally.
    private static double Skewness(CrossFit fit, int arm, double mean)
    {
        var grid = fit.Grid;
        var second = 0.0;
        var third = 0.0;
        for (var slot = 0; slot < grid.Slots && grid.HasDensity; slot++)
        {
            var rows = fit.Total.Counts[arm * grid.Slots + slot];
            if (rows == 0)
                continue;
            var pull =
                Math.Sqrt(Math.Max(Evidence.SlotVariance(fit, arm, slot), 0) / rows)
                * (ValueOf(grid, slot) - mean)
                / grid.Spread;
            second += rows * pull * pull;
            third += rows * pull * pull * pull;
        }

        return second > 1e-100 ? third / Math.Pow(second, 1.5) : 0;
    }

    private static double ValueOf(OutcomeGrid grid, int slot) =>
        slot < grid.Cells ? grid.Scale.FromUnit(grid.Edges[slot] + grid.Width(slot) / 2)
        : slot < grid.Slots - 2 ? grid.Atoms[slot - grid.Cells]
        : slot == grid.Slots - 2 ? grid.Scale.Low
        : grid.Scale.High;

    private static double PlugIn(CrossFit fit, int arm) =>
        fit.Grid.Centre + VectorMath.Dot(Coefficients(fit.Grid), fit.Pooled.PlugInOf(arm));
}
