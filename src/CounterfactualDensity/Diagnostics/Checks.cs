using CounterfactualDensity.Inference;
using CounterfactualDensity.Influence;
using static System.FormattableString;

namespace CounterfactualDensity.Diagnostics;

/// <summary>
/// Judges one outcome in one subgroup. A caution reaches every estimate, so a limit on a share or a mean is widened by
/// its sampling noise: a small subgroup of a sound study passes.
/// </summary>
internal static class Checks
{
    private const double ScarceRatio = 0.2;
    private const double MostScarce = 0.1;
    private const double MostClipped = 0.02;
    private const double MostMissing = 0.5;
    private const double FewestEffectiveRows = 15;
    private const double FewestEffectiveClusters = 8;
    private const double WorstFit = -0.1;

    /// <summary>Empty for a subgroup with none of the population.</summary>
    public static IReadOnlyList<Check> Of(DiagnosticSums total, IReadOnlyList<string> covariateNames)
    {
        if (total.Population <= 0)
            return [];
        var checks = new List<Check>();
        for (var arm = 0; arm < total.Arms; arm++)
        {
            checks.Add(Overlap(total, arm));
            checks.Add(
                Share(
                    arm,
                    "clipped_share",
                    total[arm, ArmSum.Clipped] / total.Population,
                    MostClipped,
                    Effective(total.Population, total.SquaredPopulation),
                    share =>
                        Invariant($"The propensity was clipped for {100 * share:0}% of rows, ")
                        + "so the estimate leans on the outcome model there."
                )
            );
            checks.AddRange(Sizes(total, arm));
            if (total[arm, ArmSum.Weight] <= 0)
                continue;
            checks.Add(
                Share(
                    arm,
                    "missing_outcome",
                    1 - total[arm, ArmSum.ObservedWeight] / total[arm, ArmSum.Weight],
                    MostMissing,
                    Units(total, arm),
                    share =>
                        Invariant($"The outcome is missing for {100 * share:0}% of an arm, ")
                        + "so the estimate rests on its being missing at random."
                )
            );
            checks.AddRange(Fits(total, arm));
            if (OutcomeBalance.Of(total, arm) is { } predicted)
                checks.Add(predicted);
            checks.AddRange(Balance.Of(total, arm, covariateNames));
        }

        checks.AddRange(Balance.MissingCovariates(total, covariateNames));
        return checks;
    }

    /// <summary>Adds to an estimate the cautions that concern its arms.</summary>
    public static Estimate Judge(Estimate estimate, IEnumerable<Check> checks, params int[] arms) =>
        checks
            .Where(check => check.Arm is not { } arm || arms.Contains(arm))
            .Aggregate(estimate, (judged, check) => judged.WithCaution(check.Caution));

    private static double Units(DiagnosticSums total) => total.Weight * total.Weight / total.SquaredWeight;

    private static double Units(DiagnosticSums total, int arm) =>
        Math.Min(Units(total), Effective(total[arm, ArmSum.Weight], total[arm, ArmSum.SquaredWeight]));

    private static double Effective(double sum, double squares) => squares > 0 ? sum * sum / squares : 0;

    // The share of the population whose chance of being observed in the arm is under a fifth of the arm's share. With
    // two equal arms that is the customary 0.1, and a small arm is not flagged merely for being small.
    private static Check Overlap(DiagnosticSums total, int arm)
    {
        var limit = ScarceRatio * total[arm, ArmSum.ObservedWeight] / total.Weight;
        var histogram = total.LogHistogram(arm);
        var edge = -DiagnosticSums.LogBinsPerHalving * Math.Log2(limit);
        var scarce = 0.0;
        for (var bin = 0; bin < histogram.Length; bin++)
            scarce += histogram[bin] * (limit > 0 ? Math.Clamp(bin + 1 - edge, 0, 1) : 1);
        var units = Effective(total.Population, total.SquaredPopulation);
        return Share(arm, "overlap", scarce / total.Population, MostScarce, units, share =>
            Invariant($"Overlap is poor: {100 * share:0}% of rows have few or no comparable rows in one of the arms.")
            + " Set `population` to overlap or trimmed, to describe only those who can be compared."
        );
    }

    private static Check Share(
        int arm,
        string name,
        double share,
        double limit,
        double units,
        Func<double, string> caution
    )
    {
        var threshold = Math.Min(limit + 2 * Math.Sqrt(limit * (1 - limit) / units), (1 + limit) / 2);
        return new Check(arm, name, "", share, threshold, share > threshold ? caution(share) : null);
    }

    private static IEnumerable<Check> Sizes(DiagnosticSums total, int arm)
    {
        var rows = Effective(total[arm, ArmSum.Inverse], total[arm, ArmSum.SquaredInverse]);
        yield return new Check(
            arm,
            "effective_sample_size",
            "",
            rows,
            FewestEffectiveRows,
            rows < FewestEffectiveRows ? TooFew(FewestEffectiveRows, "rows") : null
        );
        if (!total.IsClustered)
            yield break;
        var clusters = Effective(total[arm, ArmSum.Inverse], total[arm, ArmSum.SquaredUnitInverse]);
        yield return new Check(
            arm,
            "effective_clusters",
            "",
            clusters,
            FewestEffectiveClusters,
            clusters < FewestEffectiveClusters ? TooFew(FewestEffectiveClusters, "clusters") : null
        );
    }

    private static string TooFew(double fewest, string units) =>
        Invariant($"After weighting, an arm is worth fewer than {fewest} {units}, ")
        + "too few for the intervals to be trusted.";

    // R^2 on held-out rows, against the best constant for these very rows.
    private static IEnumerable<Check> Fits(DiagnosticSums total, int arm)
    {
        var weight = total[arm, ArmSum.Weight];
        var observed = total[arm, ArmSum.ObservedWeight];
        var position = total[arm, ArmSum.Position];
        var units = Units(total, arm);
        var assigned = weight / total.Weight;
        var seen = observed / weight;
        (string Model, double Error, double Variation, double Units)[] fits =
        [
            (
                "treatment",
                total[arm, ArmSum.TreatmentError],
                weight * (1 - assigned),
                Units(total) * Math.Min(assigned, 1 - assigned)
            ),
            (
                "observation",
                total[arm, ArmSum.ObservationError],
                observed * (1 - seen),
                units * Math.Min(seen, 1 - seen)
            ),
            (
                "outcome",
                total[arm, ArmSum.OutcomeError],
                total[arm, ArmSum.SquaredPosition] - position * position / observed,
                units * seen
            ),
        ];
        foreach (var fit in fits.Where(fit => fit.Variation > 1e-9 * weight))
        {
            var explained = 1 - fit.Error / fit.Variation;
            var threshold = WorstFit - 3 / Math.Sqrt(fit.Units);
            yield return new Check(
                arm,
                "held_out_fit",
                fit.Model,
                explained,
                threshold,
                explained < threshold
                    ? $"The {fit.Model} model predicts held-out rows worse than a constant does."
                    : null
            );
        }
    }
}
