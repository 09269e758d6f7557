using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Reporting.Wording;

internal static class StatusTally
{
    /// <summary>
    /// Like "Of 220 analyses, 1 failed, 20 are suppressed and 31 carry a caution"; empty when all is well.
    /// </summary>
    public static string Describe(IReadOnlyList<AnalysisResult> analyses)
    {
        var parts = new List<string>();
        void Add(ResultStatus status, string one, string many)
        {
            var count = analyses.Count(analysis => analysis.Status == status);
            if (count > 0)
                parts.Add(Labels.Count(count, one, many));
        }

        Add(ResultStatus.Failed, "failed", "failed");
        Add(ResultStatus.Suppressed, "is suppressed", "are suppressed");
        Add(ResultStatus.Caution, "carries a caution", "carry a caution");
        var partly = analyses.Count(analysis => analysis.Status == ResultStatus.Ok && Concern.Of(analysis).Count > 0);
        if (partly > 0)
            parts.Add(Labels.Count(partly, "has", "have") + " single estimates that are flagged");
        return parts.Count == 0
            ? ""
            : $"Of {Labels.Count(analyses.Count, "analysis", "analyses")}, {Labels.List(parts)}";
    }
}
