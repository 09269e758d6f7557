using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Reporting.Wording;

/// <summary>An outcome of 0 and 1 is spoken of as a risk. Its mean says all that its other rows do.</summary>
internal static class Risks
{
    public static bool IsRisk(this StudyResults results, AnalysisResult analysis) =>
        results.Outcomes.FirstOrDefault(outcome => outcome.Name == analysis.Outcome)?.IsRisk() == true;

    /// <summary>Whether a risk's row only repeats its mean's.</summary>
    public static bool Repeats(EstimateRow row) =>
        row.Estimand is AtomProbability or AtomDifference or EqualDistributions;

    /// <summary>What the study's differences of means are, in lower case.</summary>
    public static string DifferenceName(StudyResults results) =>
        results.Outcomes.All(IsRisk) ? "risk difference"
        : results.Outcomes.Any(IsRisk) ? "mean or risk difference"
        : "mean difference";

    private static bool IsRisk(this OutcomeSummary outcome) => outcome is { HasDensity: false, Atoms: [0, 1] };
}
