using CounterfactualDensity.Influence;
using CounterfactualDensity.Learners;

namespace CounterfactualDensity.Diagnostics;

/// <summary>
/// Covariate balance: how far an arm's mean lies from the target population's, in standard deviations that pool the
/// population's with that of all rows. Before weighting the arm's rows count by w; after it its observed rows count by
/// w t / pi. A covariate reports its worst term.
/// </summary>
internal static class Balance
{
    private const double Limit = 0.1;
    private const double NoiseAllowance = 3;

    public static List<Check> Of(DiagnosticSums total, int arm, IReadOnlyList<string> covariateNames)
    {
        var checks = new List<Check>();
        var end = 0;
        for (var start = 0; start < total.Terms.Length; start = end)
        {
            var covariate = total.Terms[start].Covariate;
            var before = 0.0;
            var after = 0.0;
            var threshold = double.PositiveInfinity;
            var varies = false;
            for (; end < total.Terms.Length && total.Terms[end].Covariate == covariate; end++)
            {
                if (Differences(total, arm, end) is not { } term)
                    continue;
                varies = true;
                if (Math.Abs(term.Before) > Math.Abs(before))
                    before = term.Before;
                if (Math.Abs(term.After) / term.Threshold >= Math.Abs(after) / threshold)
                {
                    after = term.After;
                    threshold = term.Threshold;
                }
            }

            if (!varies)
                continue;
            var name = covariateNames[covariate];
            checks.Add(new Check(arm, "balance_before", name, before, double.NaN));
            if (double.IsInfinity(threshold))
                continue;
            checks.Add(
                new Check(
                    arm,
                    "balance_after",
                    name,
                    after,
                    threshold,
                    Math.Abs(after) > threshold ? $"Weighting leaves the arms unbalanced in {name}." : null
                )
            );
        }

        return checks;
    }

    /// <summary>The share of blanks in each covariate that has any.</summary>
    public static IEnumerable<Check> MissingCovariates(DiagnosticSums total, IReadOnlyList<string> covariateNames) =>
        Enumerable
            .Range(0, total.Terms.Length)
            .Where(term => total.Terms[term].Code == ColumnBins.Missing)
            .Select(term => new Check(
                null,
                "missing_covariate",
                covariateNames[total.Terms[term].Covariate],
                Mean(total, TermSum.Plain, term),
                double.NaN
            ));

    private static double Mean(DiagnosticSums total, TermSum sum, int term) => Sum(total, sum, term) / total.Weight;

    private static double Sum(DiagnosticSums total, TermSum sum, int term)
    {
        var all = 0.0;
        for (var arm = 0; arm < total.Arms; arm++)
            all += total.Of(arm, sum)[term];
        return all;
    }

    private static (double Before, double After, double Threshold)? Differences(DiagnosticSums total, int arm, int term)
    {
        var mean = (Sum(total, TermSum.Plain, term) + Sum(total, TermSum.Tilted, term)) / total.Population;
        var square = (Sum(total, TermSum.Squared, term) + Sum(total, TermSum.SquaredTilted, term)) / total.Population;
        var inPopulation = Math.Max(square - mean * mean, 0);
        var meanOfAll = Mean(total, TermSum.Plain, term);
        var variance = (inPopulation + (Mean(total, TermSum.Squared, term) - meanOfAll * meanOfAll)) / 2;
        if (variance < 1e-10)
            return null;
        var spread = Math.Sqrt(variance);
        var inverse = total[arm, ArmSum.Inverse];
        var squaredInverse = total[arm, ArmSum.SquaredUnitInverse];

        // The weighted mean's variance from the units. An arm that happens to lack a rare value would understate it,
        // so it is at least that of independent rows with the spread of all.
        var fromUnits =
            total.Of(arm, TermSum.SquaredWeighted)[term]
            - 2 * mean * total.Of(arm, TermSum.Crossed)[term]
            + mean * mean * squaredInverse;
        var noise = Math.Sqrt(Math.Max(fromUnits / variance, total[arm, ArmSum.SquaredInverse])) / inverse;
        noise = double.Hypot(noise, Math.Sqrt(total.TiltNoise * inPopulation / variance));
        return (
            (total.Of(arm, TermSum.Plain)[term] / total[arm, ArmSum.Weight] - mean) / spread,
            (total.Of(arm, TermSum.Weighted)[term] / inverse - mean) / spread,
            Limit + NoiseAllowance * noise
        );
    }
}
