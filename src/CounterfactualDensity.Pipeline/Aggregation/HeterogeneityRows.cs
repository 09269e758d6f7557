using CounterfactualDensity.Effects;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>Tests of whether an arm's effect differs between the subgroups of each column.</summary>
internal static class HeterogeneityRows
{
    private static readonly ArmCaution Doubt = new(null, "One of the subgroups that it compares has a caution.");

    /// <param name="drafts">Of one outcome's analyses, starting with all rows.</param>
    public static IEnumerable<EstimateRow> Of(AnalysisDraft[] drafts)
    {
        var all = drafts[0];
        return from partition in all.Plan.Design.Data.Partitions
            from arm in all.Summary is null ? [] : all.Plan.Contrasts
            let compared = Array.FindAll(drafts, draft =>
                draft.Plan.Subgroup.Partition == partition
                && draft.Plan.Contrasts.Contains(arm)
                && draft.Result.Status != ResultStatus.Suppressed
            )
            from row in Tests(all, compared, arm, partition.Column)
            select row;
    }

    private static IReadOnlyList<EstimateRow> Tests(AnalysisDraft all, AnalysisDraft[] compared, int arm, string column)
    {
        var design = all.Plan.Design;
        var outcome = all.Plan.Outcome.Outcome;
        var isDoubted = compared.Any(draft => draft.Result.Status == ResultStatus.Caution);
        var rows = new RowWriter(design, isDoubted ? [Doubt] : []);
        var means = rows.Against(arm, Estimands.HeterogeneityTest, column);
        var laws = rows.Against(arm, Estimands.DensityHeterogeneityTest, column);
        if (compared.Length < 2)
            return Withheld(ResultStatus.Suppressed, "Fewer than two of the subgroups have enough rows to compare.");

        // A test of the other subgroups alone would be another study's answer.
        if (Array.Find(compared, draft => draft.Summary is null) is { } failed)
            return Withheld(ResultStatus.Failed, failed.Result.Note);

        var whole = EffectOf(all);
        var effects = Array.ConvertAll(compared, EffectOf);
        var ofMeans = HeterogeneityTest.OfMeans(whole, effects, arm, design.Reference);
        rows.Add(means, ofMeans.WithCaution(outcome.Limits.Any ? BeyondLimits.Caution : null));
        rows.Add(laws, HeterogeneityTest.OfDistributions(outcome.Grid!, whole, effects, arm, design.Reference));
        return rows.Rows;

        SubgroupEffect EffectOf(AnalysisDraft draft) =>
            draft.Summary!.Effects[draft.Plan.Contrasts.ToList().IndexOf(arm)];

        IReadOnlyList<EstimateRow> Withheld(ResultStatus status, string reason)
        {
            rows.Withhold(means, status, reason);
            rows.Withhold(laws, status, reason);
            return rows.Rows;
        }
    }
}
