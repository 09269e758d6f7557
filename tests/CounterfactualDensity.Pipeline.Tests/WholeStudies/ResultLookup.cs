using System.Text.Json;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

internal static class ResultLookup
{
    public static AnalysisResult Analysis(this StudyResults results, string subgroup = "all", string? outcome = null) =>
        results.Analyses.Single(analysis =>
            analysis.Subgroup == subgroup && analysis.Outcome == (outcome ?? results.Outcomes[0].Name)
        );

    public static EstimateRow Row(
        this AnalysisResult analysis,
        Estimand estimand,
        string? term = null,
        string? arm = null
    ) =>
        analysis.Estimates.Single(row =>
            row.Estimand == estimand && row.Term == (term ?? row.Term) && row.Arm == (arm ?? row.Arm)
        );

    public static EstimateRow Row(
        this StudyResults results,
        Estimand estimand,
        string? term = null,
        string? arm = null
    ) => results.Analysis().Row(estimand, term, arm);

    public static EstimateRow Difference(this StudyResults results) => results.Row(Estimands.MeanDifference);

    public static (double?, double?)[] Numbers(this AnalysisResult analysis) =>
        [.. analysis.Estimates.Select(row => (row.Estimate, row.Se))];

    /// <summary>Every property, with each number to its last bit.</summary>
    public static string AsJson(this StudyResults results) => JsonSerializer.Serialize(results);

    public static int Computed(this RunOutcome outcome, TaskKind kind) =>
        outcome.Record.Tasks.Where(tally => tally.Kind == kind).Sum(tally => tally.Computed);
}
