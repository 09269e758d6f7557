using System.Globalization;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Wording;
using CounterfactualDensity.Splines;

namespace CounterfactualDensity.Reporting.Views;

/// <summary>One analysis, with what its part of the report needs to know of the study.</summary>
/// <param name="Index">
/// Its place among the study's analyses. Links use it, so that no name ends up in an address.
/// </param>
internal sealed record AnalysisView(StudyResults Study, AnalysisResult Result, int Index)
{
    public OutcomeSummary? Outcome { get; } = Study.Outcomes.FirstOrDefault(outcome => outcome.Name == Result.Outcome);

    public IReadOnlyList<ArmComparison> Contrasts { get; } = ArmComparison.Of(Study, Result);

    public IReadOnlyList<Concern> Concerns { get; } = Concern.Of(Result, Study.KindOf(Result));

    public OutcomeKind Kind { get; } = Study.KindOf(Result);

    public string Id => "a" + (Index + 1).ToString(CultureInfo.InvariantCulture);

    /// <summary>That of an axis of the outcome's values.</summary>
    public string AxisTitle => Kind == OutcomeKind.Time ? $"Time ({Result.Outcome})" : Result.Outcome;

    public string Level => Labels.Level(Study.Level);

    /// <summary>
    /// Whether its curves are projections onto stated models, and not estimates of the true densities.
    /// </summary>
    public bool HasProjections => Result.Densities.Any(curve => curve.Model != LogSpline.Name);

    public bool IsWholePopulation => Result.Subgroup == "all";

    /// <summary>
    /// A subgroup of a large study leaves its longest tables to the CSV files, which keeps the report small enough to
    /// send.
    /// </summary>
    public bool IsBrief => !IsWholePopulation && Study.Analyses.Count > 40;

    /// <summary>The reference first, then the others in order.</summary>
    public IEnumerable<string> Arms => Study.Arms.Where(arm => arm != Study.Reference).Prepend(Study.Reference);

    /// <summary>The style of an arm in every chart.</summary>
    public int Series(string arm) => Arms.TakeWhile(other => other != arm).Count();

    public string ArmLabel(string arm) => Labels.Arm(Study, arm);

    public string DifferenceLabel(string arm) => $"{Study.Treatment}: {arm} minus {Study.Reference}";

    public List<EstimateRow> Rows(Estimand estimand, string? arm = null) =>
        [.. Result.Estimates.Where(row => row.Estimand == estimand && (arm is null || row.Arm == arm))];

    /// <summary>The point masses that are estimated under an arm.</summary>
    public List<(double At, double Mass)> Atoms(string arm) =>
        [
            .. (Outcome?.Atoms ?? [])
                .Zip(Rows(Estimands.Atom, arm))
                .Where(pair => pair.Second.Estimate is not null)
                .Select(pair => (pair.First, pair.Second.Estimate!.Value)),
        ];
}
