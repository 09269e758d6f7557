using CounterfactualDensity.Influence;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Inference;

/// <summary>
/// Says when an arm has too few observed outcomes for an estimate or its interval. No message gives a count, which may
/// be suppressed.
/// </summary>
internal static class Evidence
{
    private const int LeastRows = 20;
    private const int LeastUnits = 8;

    /// <summary>Whether each arm has the two units that a variance needs.</summary>
    public static bool HasVariance(CrossFit fit, params int[] arms) => HasVariance(fit.Total, arms);

    public static bool HasVariance(InfluenceSums total, params int[] arms) =>
        arms.All(arm => total.ObservedUnits[arm] >= 2);

    /// <summary>
    /// How many independent, unweighted outcomes an arm is worth. A share s of n of them has variance s (1 - s) / n,
    /// and matching that over the slots allows for weights and clusters alike.
    /// </summary>
    public static double EffectiveObservations(CrossFit fit, int arm)
    {
        var grid = fit.Grid;
        var rows = fit.Total.ObservedRows(arm);
        var spread = 0.0;
        var variance = 0.0;
        for (var slot = 0; slot < grid.Slots && rows > 0; slot++)
        {
            var share = fit.Total.Counts[arm * grid.Slots + slot] / rows;
            spread += share * (1 - share);
            variance += SlotVariance(fit, arm, slot);
        }

        return spread > 0 && variance > 0 ? Math.Min(rows, spread / variance) : rows;
    }

    /// <summary>The sampling variance of the probability of one of the grid's slots.</summary>
    public static double SlotVariance(CrossFit fit, int arm, int slot)
    {
        var grid = fit.Grid;
        var isCell = slot < grid.Cells;
        var feature = isCell ? OutcomeGrid.LevelFeature(slot) : grid.AtomFeature(slot - grid.Cells);
        var scale = isCell ? grid.Width(slot) : 1;
        return scale * fit.SamplingCovariance[(arm * grid.Features + feature) * (fit.Size + 1)];
    }

    /// <summary>A value that has no interval.</summary>
    public static Estimate Point(double value) => new(value, double.NaN, double.NaN, double.NaN, double.NaN);

    public static Estimate Missing(string reason) =>
        new(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN, reason);

    /// <summary>Blanks what the arms' data cannot support, and says why.</summary>
    public static Estimate Checked(this Estimate estimate, CrossFit fit, params int[] arms) =>
        estimate.Checked(fit.Total, arms);

    public static Estimate Checked(this Estimate estimate, InfluenceSums total, params int[] arms)
    {
        if (arms.Any(arm => total.ObservedRows(arm) == 0))
            return Missing("An arm has no observed outcome here, so there is no estimate.");
        if (!HasVariance(total, arms))
        {
            return Missing(
                "An arm's outcomes come from a single row or cluster, so their uncertainty cannot be measured."
            ) with
            {
                Value = estimate.Value,
            };
        }

        return arms.Any(arm => total.ObservedRows(arm) < LeastRows || total.ObservedUnits[arm] < LeastUnits)
            ? estimate.WithCaution(
                "An arm has very few observed outcomes or clusters, so the uncertainty may be understated."
            )
            : estimate;
    }

    public static Summary Checked(this Summary summary, CrossFit fit, params int[] arms)
    {
        var estimate = summary.Estimate.Checked(fit, arms);
        return new Summary(estimate, double.IsNaN(estimate.Value) ? double.NaN : summary.PlugIn);
    }

    /// <summary>Adds a sentence to the caution, unless it is null or there already.</summary>
    public static Estimate WithCaution(this Estimate estimate, string? caution) =>
        caution is null || estimate.Caution?.Contains(caution, StringComparison.Ordinal) == true
            ? estimate
            : estimate with
            {
                Caution = estimate.Caution is null ? caution : $"{estimate.Caution} {caution}",
            };
}
