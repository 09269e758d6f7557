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
    public static Summary Of(CrossFit fit, int arm, double level)
    {
        if (IsTwoValued(fit.Grid))
            return InUnits(
                Probabilities.Of(fit, arm, OutcomeEvent.Atom(fit.Grid, 1), level),
                fit.Grid,
                fit.Grid.Atoms[0]
            );
        var estimate = Interval(fit, arm)(fit.Student(arm).CriticalValue(level));
        return new Summary(estimate, PlugIn(fit, arm)).Checked(fit, arm);
    }

    public static Summary Difference(CrossFit fit, int arm, int reference, double level)
    {
        if (IsTwoValued(fit.Grid))
            return InUnits(
                Probabilities.Difference(fit, arm, reference, OutcomeEvent.Atom(fit.Grid, 1), level),
                fit.Grid,
                0
            );
        var own = Mean(fit, arm);
        var other = Mean(fit, reference);
        var student = fit.Student(arm, reference);
        var estimate = HasHybridDifference(fit, arm, reference)
            ? HybridInterval.Of(
                Interval(fit, arm),
                Interval(fit, reference),
                fit.Covariance([own.Gradient, other.Gradient]),
                student,
                level
            )
            : fit.Wald(own - other, level);
        return new Summary(estimate, PlugIn(fit, arm) - PlugIn(fit, reference)).Checked(fit, arm, reference);
    }

    /// <summary>Whether the difference's interval is a <see cref="HybridInterval"/>, and not Wald's.</summary>
    public static bool HasHybridDifference(CrossFit fit, int arm, int reference) =>
        IsTwoValued(fit.Grid) || IsConstant(fit, arm) || IsConstant(fit, reference);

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

    /// <summary>Such an outcome's mean is a risk, and has a probability's interval.</summary>
    public static bool IsTwoValued(OutcomeGrid grid) => !grid.HasDensity && grid.Atoms.Length == 2;

    /// <summary>Whether the outcome is 0 or 1, so that its mean is the risk itself.</summary>
    public static bool IsYesOrNo(OutcomeGrid grid) => grid is { HasDensity: false, Atoms: [0, 1] };

    private static Summary InUnits(Summary risk, OutcomeGrid grid, double origin) =>
        new(InUnits(risk.Estimate, grid, origin), origin + (grid.Atoms[1] - grid.Atoms[0]) * risk.PlugIn);

    private static Estimate InUnits(Estimate risk, OutcomeGrid grid, double origin)
    {
        var unit = grid.Atoms[1] - grid.Atoms[0];
        return risk with
        {
            Value = origin + unit * risk.Value,
            StandardError = unit * risk.StandardError,
            Lower = origin + unit * risk.Lower,
            Upper = origin + unit * risk.Upper,
        };
    }

    /// <summary>Whether all of an arm's outcomes are one atom.</summary>
    public static bool IsConstant(CrossFit fit, int arm) =>
        fit
            .Total.Counts.AsSpan(arm * fit.Grid.Slots + fit.Grid.Cells, fit.Grid.Atoms.Length)
            .Contains(fit.Total.ObservedRows(arm));

    /// <summary>The estimate with its limits, as a function of the critical value.</summary>
    public static Func<double, Estimate> Interval(CrossFit fit, int arm)
    {
        if (IsTwoValued(fit.Grid))
        {
            var risk = Probabilities.Interval(fit, arm, OutcomeEvent.Atom(fit.Grid, 1));
            return critical => InUnits(risk(critical), fit.Grid, fit.Grid.Atoms[0]);
        }

        var mean = Mean(fit, arm);
        var error = fit.StandardError(mean.Gradient);
        var (least, greatest) = Extent(fit.Grid);
        if (IsConstant(fit, arm))
        {
            // No spread was seen, yet a small share of the arm could have any other value.
            return critical =>
            {
                var share = Probabilities.Wilson(0, 0, fit.Total.ObservedUnits[arm], critical).Upper;
                var lower = mean.Value - share * Math.Max(mean.Value - least, 0);
                var upper = mean.Value + share * Math.Max(greatest - mean.Value, 0);
                return new Estimate(mean.Value, error, lower, upper, double.NaN);
            };
        }

        // A sample that misses a long tail has both a low mean and a low standard error. The limit on that side is
        // moved out by the Edgeworth term of the t statistic (Hall 1992), skewness (2 z^2 + 1) / 6 standard errors.
        var skewness = Skewness(fit, arm, mean.Value);
        return critical =>
        {
            var shift = Math.Clamp(skewness * (2 * critical * critical + 1) / 6, -critical, critical);
            var lower = mean.Value - error * (critical - Math.Min(shift, 0));
            var upper = mean.Value + error * (critical + Math.Max(shift, 0));
            return new Estimate(mean.Value, error, Possible(fit.Grid, lower), Possible(fit.Grid, upper), double.NaN);
        };
    }

    private static (double Least, double Greatest) Extent(OutcomeGrid grid) =>
        (grid.Atoms.Append(grid.Scale.Low).Min(), grid.Atoms.Append(grid.Scale.High).Max());

    // The mean of an outcome with few values lies between them.
    private static double Possible(OutcomeGrid grid, double mean) =>
        grid.HasDensity || grid.Atoms.Length == 0 ? mean : Math.Clamp(mean, grid.Atoms[0], grid.Atoms[^1]);

    public static Linearised Mean(CrossFit fit, int arm)
    {
        var centred = fit.MeanOf(arm, Coefficients(fit.Grid));
        return centred with { Value = Possible(fit.Grid, fit.Grid.Centre + centred.Value) };
    }

    // Of the estimated mean. The sums hold no third moment, so each slot's rows are given one value and share its
    // variance equally.
    private static double Skewness(CrossFit fit, int arm, double mean)
    {
        var grid = fit.Grid;
        var second = 0.0;
        var third = 0.0;
        for (var slot = 0; slot < grid.Slots; slot++)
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

    public static double PlugIn(CrossFit fit, int arm) =>
        fit.Grid.Centre + VectorMath.Dot(Coefficients(fit.Grid), fit.Pooled.PlugInOf(arm));
}
