using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Effects;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>Tests of whether an arm's effect differs between the subgroups of each column.</summary>
internal static class HeterogeneityRows
{
    /// <param name="results">Of the outcome's analyses, in their order.</param>
    public static IEnumerable<EstimateRow> Of(
        OutcomePlan outcome,
        IReadOnlyList<AnalysisResult> results,
        TaskResults tasks
    )
    {
        var design = outcome.Design;
        var all = outcome.Analyses[0];
        if (results[0].Status is ResultStatus.Failed or ResultStatus.Suppressed)
            yield break;
        foreach (var partition in design.Data.Partitions)
        {
            foreach (var arm in all.Contrasts)
            {
                var compared = outcome
                    .Analyses.Zip(results)
                    .Where(pair => pair.First.Subgroup.Partition == partition && pair.First.Contrasts.Contains(arm))
                    .Where(pair => pair.Second.Status != ResultStatus.Suppressed)
                    .ToArray();
                var rows = new RowWriter(
                    design,
                    [.. compared.Where(pair => pair.Second.Status == ResultStatus.Caution).Take(1).Select(_ => Doubt)]
                );
                var means = rows.Against(arm, Estimands.HeterogeneityTest, partition.Column);
                var laws = rows.Against(arm, Estimands.DensityHeterogeneityTest, partition.Column);
                if (compared.Length < 2)
                {
                    foreach (var name in new[] { means, laws })
                        rows.Withhold(
                            name,
                            ResultStatus.Suppressed,
                            "Fewer than two of the subgroups have enough rows to compare."
                        );
                }
                else
                {
                    var whole = all.ReadSums(tasks.Context).Fit;
                    var fits = Array.ConvertAll(compared, pair => pair.First.ReadSums(tasks.Context).Fit);
                    rows.Add(
                        means,
                        HeterogeneityTest
                            .OfMeans(whole, fits, arm, design.Reference)
                            .WithCaution(outcome.Outcome.Limits.Any ? BeyondLimits.Caution : null)
                    );
                    rows.Add(laws, HeterogeneityTest.OfDistributions(whole, fits, arm, design.Reference));
                }

                foreach (var row in rows.Rows)
                    yield return row;
            }
        }
    }

    private static Check Doubt =>
        new(null, "subgroups", "", double.NaN, double.NaN, "One of the subgroups that it compares has a caution.");
}
