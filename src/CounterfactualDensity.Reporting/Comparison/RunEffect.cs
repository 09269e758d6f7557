using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Reporting.Comparison;

/// <summary>One contrast between arms (a difference or a distance) in one run.</summary>
/// <param name="Value">Null when suppressed or failed.</param>
/// <param name="Scale">
/// For an effect on the unit scale, the transform and range that it refers to. Otherwise empty.
/// </param>
internal sealed record RunEffect(EstimateName Name, ResultStatus Status, EstimateValue? Value, string Scale)
{
    public static IReadOnlyList<RunEffect> Of(StudyResults results) =>
        [
            .. from analysis in results.Analyses
            let outcome = results.Outcomes.FirstOrDefault(summary => summary.Name == analysis.Outcome)
            from row in analysis.Estimates
            where row.Reference != "" && row.Estimand.Role == EstimandRole.Estimate
            let scale = row.Estimand.DependsOnRange(row.Term, outcome?.Horizon is not null)
                ? FormattableString
                    .Invariant($"{outcome?.Transform} {outcome?.Low:R} {outcome?.High:R} {outcome?.Knee:R}")
                    .TrimEnd()
                : ""
            select new RunEffect(EstimateName.Of(analysis, row), row.Status, EstimateValue.Of(row), scale),
        ];
}
