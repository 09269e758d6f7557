using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>All that a study found, small cells included. Only disclosure control makes results of it.</summary>
/// <param name="Outcomes">[outcome][subgroup], starting with all rows.</param>
internal sealed record DraftResults(StudyDesign Design, IReadOnlyList<AnalysisDraft[]> Outcomes);

/// <summary>One analysis before disclosure control, with the counts that its figures rest on.</summary>
internal sealed record AnalysisDraft(AnalysisPlan Plan, AnalysisResult Result)
{
    /// <summary>Null if nothing was estimated.</summary>
    public AnalysisSummary? Summary { get; init; }

    /// <summary>By arm. Empty if nothing was estimated.</summary>
    public ArmCounts[] Counts => Summary?.Counts ?? [];

    /// <summary>The arms that have estimates.</summary>
    public int[] Arms => Counts.Length == 0 ? [] : Plan.Arms;
}
