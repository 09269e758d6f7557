using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Reporting.Wording;

/// <summary>How each kind of outcome is spoken of.</summary>
internal static class OutcomeKinds
{
    public static OutcomeKind KindOf(this StudyResults results, AnalysisResult analysis) =>
        KindOf(results.Outcomes.FirstOrDefault(outcome => outcome.Name == analysis.Outcome));

    /// <summary>Whether a row says only what the risks do, so that a reader is spared it.</summary>
    public static bool Repeats(this OutcomeKind kind, EstimateRow row) =>
        row.Estimand switch
        {
            AtomProbability or AtomDifference => kind != OutcomeKind.Amount,
            EqualDistributions or EqualDensityDifferences => kind == OutcomeKind.Risk,
            _ => false,
        };

    /// <summary>What a mean is for this kind, in lower case.</summary>
    public static string MeanName(this OutcomeKind kind) =>
        (Estimands.Mean.LabelFor(kind) ?? "mean").ToLowerInvariant();

    /// <summary>What the study's differences of means are, in lower case.</summary>
    public static string DifferenceName(StudyResults results) =>
        results.Outcomes.Select(KindOf).Distinct().ToList() switch
        {
            [var only] => only.MeanName() + " difference",
            var kinds => kinds.Contains(OutcomeKind.Risk) ? "mean or risk difference" : "mean difference",
        };

    /// <summary>
    /// An outcome's name beside its difference of means. That of a time to an event could be taken for a difference in
    /// risk, whose sign is the opposite.
    /// </summary>
    public static string NameBesideMean(this OutcomeKind kind, string outcome) =>
        kind == OutcomeKind.Time ? $"{outcome} (event-free time)" : outcome;

    public static OutcomeKind KindOf(OutcomeSummary? outcome) =>
        outcome switch
        {
            { Horizon: not null } => OutcomeKind.Time,
            { HasDensity: false, Atoms: [0, 1] } => OutcomeKind.Risk,
            _ => OutcomeKind.Amount,
        };
}
