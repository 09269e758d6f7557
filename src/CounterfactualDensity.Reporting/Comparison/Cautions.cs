using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Reporting.Comparison;

/// <summary>A caution is known by what it is about. Its note holds figures that change from run to run.</summary>
internal static class Cautions
{
    /// <summary>The cautions of <paramref name="analysis"/> that <paramref name="other"/> does not have.</summary>
    public static IEnumerable<Caution> OnlyIn(AnalysisResult analysis, AnalysisResult? other) =>
        Select(analysis, other, statusInOther: status => status != ResultStatus.Caution);

    /// <summary>A caution on something that has since failed, gone or been suppressed is not cleared.</summary>
    public static IEnumerable<Caution> Cleared(AnalysisResult before, AnalysisResult after) =>
        Select(before, after, statusInOther: status => status == ResultStatus.Ok);

    private static IEnumerable<Caution> Select(
        AnalysisResult analysis,
        AnalysisResult? other,
        Func<ResultStatus?, bool> statusInOther
    )
    {
        var checks = Matching
            .ByKey(other?.Diagnostics ?? [], analysis.Diagnostics, row => (row.Arm, row.Check, row.Term))
            .Where(pair => pair.After?.Status == ResultStatus.Caution && statusInOther(pair.Before?.Status))
            .Select(pair =>
                (
                    Subject: ComparisonText.Describe(pair.After!.Check, pair.After.Term, pair.After.Arm, ""),
                    pair.After.Note
                )
            );
        var estimates = Matching
            .ByKey(other?.Estimates ?? [], analysis.Estimates.Where(EstimateComparer.IsFinding), Identity)
            .Where(pair => pair.After?.Status == ResultStatus.Caution && statusInOther(pair.Before?.Status))
            .GroupBy(pair => pair.After!.Note, pair => pair.After!)
            .Select(rows => (Subject: SubjectOf([.. rows]), Note: rows.Key));
        return checks
            .Concat(estimates)
            .Select(found => new Caution(analysis.Outcome, analysis.Subgroup, found.Subject, found.Note));
    }

    // Without the model, so that a caution which outlasts a change of model is not new.
    private static (string Arm, string Reference, Estimand Estimand, string Term) Identity(EstimateRow row) =>
        (row.Arm, row.Reference, row.Estimand, row.Estimand == Estimands.Coefficient ? "" : row.Term);

    private static string SubjectOf(EstimateRow[] rows) =>
        rows is [var row]
            ? ComparisonText.Describe(row.Estimand.Name, Identity(row).Term, row.Arm, row.Reference)
            : ComparisonText.Count(rows.Length, "estimate");
}
