using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;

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
        if (analysis.Outcome.Outcome.Failure is { } fault)
            return Withheld(analysis, ResultStatus.Failed, fault);
        if (analysis.Arms.Length == 0)
            return Withheld(analysis, ResultStatus.Suppressed, tooFew);
        if (tasks.FailureOf(analysis.Outcome.SumsTasks) is { } failure)
            return Withheld(analysis, ResultStatus.Failed, failure);

        var sums = analysis.ReadSums(tasks.Context);
        var fitting = hasSpareThread ? Task.Run(() => new DensityRows(analysis, sums.Fit)) : null;
        var diagnostics = new DiagnosticRows(analysis, sums.Diagnostics);
        var rows = new RowWriter(design, diagnostics.Checks);
        var summaries = new SummaryRows(analysis, sums.Fit, rows);
        var models = new ModelRows(analysis, rows);
        summaries.Add(Estimands.Mean);
        EffectRows.Add(analysis, sums.Fit, tasks, rows);
        rows.WithholdArms(analysis.Arms, ResultStatus.Suppressed, tooFew);
        foreach (var quantity in Estimands.All.OfType<ArmEstimand>().Except([Estimands.Mean]))
            summaries.Add(quantity);
        var densities = fitting?.GetAwaiter().GetResult() ?? new DensityRows(analysis, sums.Fit);
        densities.Add(rows);
        models.Add(sums, tasks, densities);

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
            Distributions = summaries.Distributions(),
            Models = models.Models,
            Diagnostics = diagnostics.Rows(),
            Overlap = diagnostics.Overlap(),
        };
        return new AnalysisDraft(analysis, result)
        {
            Counts = [.. design.Data.Arms.Select((_, arm) => ArmCounts.Of(sums, arm))],
        };
    }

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
