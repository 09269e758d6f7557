using CounterfactualDensity.Effects;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Sensitivity;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>Joins the small results of one analysis's tasks into its draft. It reads no sums.</summary>
internal static class AnalysisAggregation
{
    public static AnalysisDraft Run(AnalysisTasks own, TaskResults tasks)
    {
        var analysis = own.Plan;
        var design = analysis.Design;
        var tooFew =
            analysis.Subgroup.Rows == 0
                ? "The subgroup has no rows."
                : $"An arm has fewer than {design.SmallestCell} observed outcomes here (minimum_cell), "
                    + "so it is neither estimated nor compared.";
        if (analysis.Outcome.Outcome.Failure is { } fault)
            return Withheld(analysis, ResultStatus.Failed, fault);
        if (own.Summary is null)
            return Withheld(analysis, ResultStatus.Suppressed, tooFew);
        if ((tasks.FailureOf(own.Summary) ?? tasks.FailureOf(analysis.Outcome.Yardstick)) is { } failure)
            return Withheld(analysis, ResultStatus.Failed, failure);
        if (tasks.Context.Read(own.Summary).Count == 0)
            return TrimmedAway(analysis);

        var summary = tasks.Read(own.Summary, reader => AnalysisSummary.Read(reader, analysis.Outcome.Outcome.Grid!));
        var rows = new RowWriter(design, summary.Cautions);
        rows.Append(summary.Leading);
        foreach (var (arm, equalityTest) in analysis.Contrasts.Zip(summary.EqualityTests))
        {
            rows.Append(equalityTest);
            AddEffects(own, arm, tasks, rows);
        }

        rows.WithholdArms(analysis.Arms, ResultStatus.Suppressed, tooFew);
        rows.Append(summary.Later);
        var models = AddModels(own, tasks, rows);

        var note = RowWriter.Join(summary.Cautions.Select(caution => caution.Text));
        var result = new AnalysisResult(
            analysis.Outcome.Outcome.Name,
            analysis.Subgroup.Label,
            note.Length > 0 ? ResultStatus.Caution : ResultStatus.Ok,
            note,
            analysis.Subgroup.Rows
        )
        {
            Estimates = rows.Rows,
            Densities = [.. summary.Densities, .. models.Densities],
            Distributions = summary.Distributions,
            AtRisk = summary.AtRisk,
            Models = models.Models,
            Diagnostics = [.. summary.Diagnostics, .. Yardstick(analysis, tasks)],
            Overlap = summary.Overlap,
        };
        return new AnalysisDraft(analysis, result) { Summary = summary };
    }

    private static void AddEffects(AnalysisTasks own, int arm, TaskResults tasks, RowWriter rows)
    {
        foreach (var (distance, task) in own.Plan.Design.Study.Distances.Zip(own.Effects.GetValueOrDefault(arm, [])))
        {
            var name = rows.Against(arm, Estimands.Distance, distance.Name);
            if (tasks.FailureOf(task) is { } failure)
            {
                rows.Withhold(name, ResultStatus.Failed, failure);
                continue;
            }

            var effect = tasks.Read(task, EffectFit.Read);
            rows.Add(name, effect.Estimate, effect.PlugIn);
        }
    }

    private static ChosenModels AddModels(AnalysisTasks own, TaskResults tasks, RowWriter rows)
    {
        if (tasks.FailureOf(own.Candidates) is { } failure)
        {
            foreach (var arm in own.Plan.Arms)
                rows.Withhold(new RowName(arm, Estimands.Coefficient), ResultStatus.Failed, failure);
            return ChosenModels.None;
        }

        var models = own.Candidates is null ? ChosenModels.None : tasks.Read(own.Candidates, ChosenModels.Read);
        rows.Append(models.Rows);
        return models;
    }

    /// <summary>
    /// It concerns the treatment model, which all subgroups share, so only the analysis of all has it.
    /// </summary>
    private static IEnumerable<DiagnosticRow> Yardstick(AnalysisPlan analysis, TaskResults tasks) =>
        analysis.Outcome.Yardstick is { } task && analysis.Subgroup.Partition is null
            ? from found in tasks.Read(task, reader => reader.ReadEach(CovariateOdds.Read))
            let name = analysis.Design.Data.Covariates[found.Covariate].Name
            select new DiagnosticRow("", CovariateOdds.Name, name, found.Odds, null, ResultStatus.Ok, "")
            : [];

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
