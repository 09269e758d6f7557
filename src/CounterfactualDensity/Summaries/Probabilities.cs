using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Summaries;

/// <summary>
/// The probability of an atom, an interval or a value outside the range under one arm, and its difference between two.
/// </summary>
internal static class Probabilities
{
    public static Summary Of(CrossFit fit, int arm, OutcomeEvent outcomes, double level)
    {
        var estimate = Interval(fit, arm, outcomes)(fit.Student(arm).CriticalValue(level));
        return new Summary(
            estimate.WithCaution(SplitCaution(fit, arm, outcomes, estimate)),
            PlugIn(fit, arm, outcomes)
        ).Checked(fit, arm);
    }

    public static Summary Difference(CrossFit fit, int arm, int reference, OutcomeEvent outcomes, double level)
    {
        var covariance = fit.Covariance([
            fit.Stack(arm, outcomes.Coefficients),
            fit.Stack(reference, outcomes.Coefficients),
        ]);
        var hybrid = HybridInterval.Of(
            Interval(fit, arm, outcomes),
            Interval(fit, reference, outcomes),
            covariance,
            fit.Student(arm, reference),
            level
        );

        // An event that nobody had has no spread in the data, yet one more row could have had it.
        var oneRow = double.Hypot(
            1 / Math.Max(1, fit.Total.ObservedRows(arm)),
            1 / Math.Max(1, fit.Total.ObservedRows(reference))
        );
        var estimate = hybrid with
        {
            StandardError = Math.Max(hybrid.StandardError, oneRow),
            Lower = Math.Max(hybrid.Lower, -1),
            Upper = Math.Min(hybrid.Upper, 1),
        };
        estimate = estimate.WithCaution(
            SplitCaution(fit, arm, outcomes, estimate) ?? SplitCaution(fit, reference, outcomes, estimate)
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
    /// and n is the number of rows, or of <paramref name="units"/> if they are in clusters.
    /// </summary>
    public static Estimate Wilson(
        double probability,
        double standardError,
        double rows,
        double critical,
        double? units = null
    )
    {
        var spread = probability * (1 - probability);
        var hasSpread = HasSpread(probability, standardError, rows);
        var shrink = critical * critical / SampleSize(probability, standardError, rows, units ?? rows);
        var centre = (probability + shrink / 2) / (1 + shrink);
        var margin = Math.Sqrt(shrink * spread + shrink * shrink / 4) / (1 + shrink);

        // An estimate that strayed to 0 or 1 keeps the noise that took it there.
        var noise = hasSpread || !(standardError > 1e-9) ? 0 : critical * standardError;
        return new Estimate(
            probability,
            standardError,
            Math.Clamp(Math.Min(centre - margin, probability - noise), 0, probability),
            Math.Clamp(Math.Max(centre + margin, probability + noise), probability, 1),
            double.NaN
        );
    }

    /// <summary>The n of <see cref="Wilson"/>.</summary>
    public static double SampleSize(double probability, double standardError, double rows, double units) =>
        HasSpread(probability, standardError, rows)
            ? probability * (1 - probability) / (standardError * standardError)
            : Math.Max(units, 1);

    private static bool HasSpread(double probability, double standardError, double rows) =>
        probability * (1 - probability) * rows >= Tuning.LeastExpectedEvents && standardError > 0;

    /// <summary>
    /// <see cref="Wilson"/> in one arm. Its terms in 1 / n allow for the events that a sample can lack, and take them
    /// to weigh as those that it has. But the rows that a few events miss are often the heavy ones. So toward one half,
    /// those terms take the weight of the arm's typical row.
    /// </summary>
    public static Estimate InArm(CrossFit fit, int arm, double probability, double standardError, double critical)
    {
        var interval = Wilson(
            probability,
            standardError,
            fit.Total.ObservedRows(arm),
            critical,
            fit.Total.ObservedUnits[arm]
        );
        var shrink = critical * critical / Math.Max(fit.WeightedRows(arm), 1);
        var centre = (probability + shrink / 2) / (1 + shrink);
        var margin = double.Hypot(critical * standardError, shrink / 2) / (1 + shrink);
        return probability < 0.5
            ? interval with
            {
                Upper = Math.Clamp(centre + margin, interval.Upper, 1),
            }
            : interval with
            {
                Lower = Math.Clamp(centre - margin, 0, interval.Lower),
            };
    }

    /// <summary>The estimate with its limits, as a function of the critical value.</summary>
    public static Func<double, Estimate> Interval(CrossFit fit, int arm, OutcomeEvent outcomes)
    {
        var mean = fit.MeanOf(arm, outcomes.Coefficients);
        var error = fit.StandardError(mean.Gradient);

        // A doubly robust mean of an indicator can stray just outside [0, 1].
        return critical => InArm(fit, arm, Math.Clamp(mean.Value, 0, 1), error, critical);
    }

    /// <summary>The arm's observed rows in an event. Those of a cell that it cuts are shared out.</summary>
    public static double Rows(CrossFit fit, int arm, OutcomeEvent outcomes)
    {
        var grid = fit.Grid;
        var counts = fit.Total.Counts.AsSpan(arm * grid.Slots, grid.Slots);
        var rows = 0.0;
        for (var cell = 0; cell < grid.Cells; cell++)
            rows += counts[cell] * outcomes.Coefficients[OutcomeGrid.LevelFeature(cell)] * grid.Level(cell);
        return rows + VectorMath.Dot(counts[grid.Cells..], outcomes.Coefficients.AsSpan(grid.AtomFeature(0)..^1));
    }

    public static double PlugIn(CrossFit fit, int arm, OutcomeEvent outcomes) =>
        Math.Clamp(VectorMath.Dot(outcomes.Coefficients, fit.Pooled.PlugInOf(arm)), 0, 1);

    private static string? SplitCaution(CrossFit fit, int arm, OutcomeEvent outcomes, Estimate estimate) =>
        outcomes.SplitFeatures.Sum(feature => fit.Pooled.MeanOf(arm)[feature])
        > Math.Max(estimate.StandardError / 4, 1e-9)
            ? "An end of this interval lies outside the outcome's range, "
                + "where values are counted but not placed. Widen `range` to include it."
            : null;
}
