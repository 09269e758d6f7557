using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>Pools the artifacts of one outcome in one subgroup into its draft.</summary>
internal static class AnalysisAggregation
{
    /// <param name="hasSpareThread">Whether the densities may be fitted beside the other estimates.</param>
    public static AnalysisDraft Run(AnalysisPlan analysis, TaskResults tasks, bool hasSpareThread = false)
    {
        var design = analysis.Design;
        var tooFew =
            analysis.Subgroup.Rows == 0
                ? "The subgroup has no rows."
                : $"An arm has fewer than {design.SmallestCell} observed outcomes here (minimum_cell), "
                    + "so it is neither estimated nor compared.";
        ContentKey[] yardstick = analysis.Outcome.Yardstick is { } task ? [task.Key] : [];
        if (analysis.Outcome.Outcome.Failure is { } fault)
            return Withheld(analysis, ResultStatus.Failed, fault);
        if (analysis.Arms.Length == 0)
            return Withheld(analysis, ResultStatus.Suppressed, tooFew);
        if (tasks.FailureOf(analysis.Outcome.SumsTasks.Concat(yardstick)) is { } failure)
            return Withheld(analysis, ResultStatus.Failed, failure);

        var sums = analysis.ReadSums(tasks.Context);
        if (!analysis.IsPopulated(sums))
            return TrimmedAway(analysis);

        var fitting = hasSpareThread ? Task.Run(() => new DensityRows(analysis, sums.Fit)) : null;
        var diagnostics = new DiagnosticRows(analysis, sums.Diagnostics);
        var rows = new RowWriter(design, diagnostics.Checks);
        var summaries = new SummaryRows(analysis, sums.Fit, rows);
        var sensitivity = new SensitivityRows(analysis, sums, summaries.Laws, rows);
        var models = new ModelRows(analysis, rows);
        ArmEstimand[] leading = [Estimands.EventRisk, Estimands.Mean];
        Array.ForEach(leading, summaries.Add);
        EffectRows.Add(analysis, sums.Fit, tasks, rows);
        rows.WithholdArms(analysis.Arms, ResultStatus.Suppressed, tooFew);
        foreach (var quantity in Estimands.All.OfType<ArmEstimand>().Except(leading))
            summaries.Add(quantity);
        sensitivity.Add();
        var densities = fitting?.GetAwaiter().GetResult() ?? new DensityRows(analysis, sums.Fit);
        densities.Add(rows);
        models.Add(sums, tasks, densities);

        var followUp = sums.Fit.Grid.Timeline is null ? null : new FollowUpCurves(analysis, sums);
        var note = RowWriter.Join(diagnostics.Checks.Select(check => check.Caution));
        var result = new AnalysisResult(
            analysis.Outcome.Outcome.Name,
            analysis.Subgroup.Label,
            note.Length > 0 ? ResultStatus.Caution : ResultStatus.Ok,
            note,
            analysis.Subgroup.Rows
        )
        {
            Estimates = rows.Rows,
            Densities = densities.Curves(models.Chosen),
            Distributions = followUp?.Curves()
                ?? [.. summaries.Distributions().Zip(analysis.Arms, sensitivity.WithBounds)],
            AtRisk = followUp?.AtRisk() ?? [],
            Models = models.Models,
            Diagnostics = [.. diagnostics.Rows(), .. sensitivity.Yardstick(tasks)],
            Overlap = diagnostics.Overlap(),
        };
        return new AnalysisDraft(analysis, result)
        {
            Counts = [.. design.Data.Arms.Select((_, arm) => ArmCounts.Of(sums, arm))],
        };
    }

    // A small subgroup is an everyday matter, but a study that has nobody left has failed.
    private static AnalysisDraft TrimmedAway(AnalysisPlan analysis) =>
        Withheld(
            analysis,
            analysis.Subgroup.Partition is null ? ResultStatus.Failed : ResultStatus.Suppressed,
            $"Trimming leaves an arm fewer than {analysis.Design.SmallestCell} observed outcomes here (minimum_cell). "
                + "With a rare treatment, use the population treated or overlap."
        );

    private static AnalysisDraft Withheld(AnalysisPlan analysis, ResultStatus status, string reason)
    {
        var rows = new RowWriter(analysis.Design, []);
        rows.WithholdArms([], status, reason);
        var result = new AnalysisResult(analysis.Outcome.Outcome.Name, analysis.Subgroup.Label, status, reason, null)
        {
            Estimates = rows.Rows,
        };
        return new AnalysisDraft(analysis, result);
    }
}
