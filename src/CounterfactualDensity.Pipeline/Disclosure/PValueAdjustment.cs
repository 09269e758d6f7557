using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Disclosure;

/// <summary>
/// Adjusts p-values across the study. A family is one estimand over all outcomes, subgroups, arms and terms.
/// </summary>
internal static class PValueAdjustment
{
    public static AnalysisResult[] Apply(IReadOnlyList<AnalysisResult> analyses, Adjustment chosen)
    {
        var adjusted = new Dictionary<EstimateRow, EstimateRow>(ReferenceEqualityComparer.Instance);
        foreach (
            var family in analyses
                .SelectMany(analysis => analysis.Estimates)
                .Where(row => row.PValue is not null)
                .GroupBy(row => row.Estimand)
        )
        {
            double[] pValues = [.. family.Select(row => row.PValue!.Value)];
            foreach (
                var (row, holm, benjaminiHochberg) in family.Zip(
                    Multiplicity.Holm(pValues),
                    Multiplicity.BenjaminiHochberg(pValues)
                )
            )
            {
                adjusted[row] = row with
                {
                    PHolm = holm,
                    PBenjaminiHochberg = benjaminiHochberg,
                    PAdjusted = chosen == Adjustment.Holm ? holm : benjaminiHochberg,
                };
            }
        }

        return
        [
            .. analyses.Select(analysis =>
                analysis with
                {
                    Estimates = [.. analysis.Estimates.Select(row => adjusted.GetValueOrDefault(row, row))],
                }
            ),
        ];
    }
}
