using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>Pools the artifacts of one outcome in one subgroup into its result.</summary>
internal static class AnalysisAggregation
{
    /// <param name="hasSpareThread">Whether the densities may be fitted beside the other estimates.</param>
    public static AnalysisResult Run(AnalysisPlan analysis, TaskResults tasks, bool hasSpareThread = false)
    {
        var design = analysis.Design;
        var tooFew = analysis.Subgroup.Rows == 0 ? "The subgroup has no rows." : Suppression.Note(design.SmallestCell);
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
        return new AnalysisResult(
            analysis.Outcome.Outcome.Name,
            analysis.Subgroup.Label,
            note.Length > 0 ? ResultStatus.Caution : ResultStatus.Ok,
            note,
            ShownRows(analysis)
        )
        {
            Estimates = rows.Rows,
            Densities = densities.Curves(models.Chosen),
            Histograms = Histograms.Of(analysis, sums.Fit),
            Distributions = summaries.Distributions(),
            Models = models.Models,
            Diagnostics = diagnostics.Rows(),
            Overlap = diagnostics.Overlap(),
        };
    }

    // A size is kept back where subtraction would give that of a small arm or of a small subgroup beside it.
    private static long? ShownRows(AnalysisPlan analysis)
    {
        var design = analysis.Design;
        var subgroup = analysis.Subgroup;
        var hasSmallSibling = subgroup.Partition?.Rows.Any(rows => Suppression.IsSmall(rows, design.Study.MinimumCell))
            ?? false;
        return hasSmallSibling || analysis.Arms.Length < design.Data.Arms.Length ? null : subgroup.Rows;
    }

    private static AnalysisResult Withheld(AnalysisPlan analysis, ResultStatus status, string reason)
    {
        var rows = new RowWriter(analysis.Design, []);
        rows.WithholdArms([], status, reason);
        return new AnalysisResult(analysis.Outcome.Outcome.Name, analysis.Subgroup.Label, status, reason, null)
        {
            Estimates = rows.Rows,
        };
    }
}
