using CounterfactualDensity.Pipeline.Planning;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>Joins a finished run's small results into its draft.</summary>
internal static class StudyAggregation
{
    /// <param name="outcomes">[outcome][subgroup], starting with all rows.</param>
    public static DraftResults Run(
        StudyDesign design,
        IReadOnlyList<AnalysisTasks[]> outcomes,
        TaskResults tasks,
        int threads
    )
    {
        var drafts = new AnalysisDraft[outcomes.Count][];
        var parallel = new ParallelOptions
        {
            MaxDegreeOfParallelism = threads,
            CancellationToken = tasks.Context.Cancellation,
        };
        Parallel.For(0, drafts.Length, parallel, outcome => drafts[outcome] = OfOutcome(outcomes[outcome], tasks));
        return new DraftResults(design, drafts);
    }

    private static AnalysisDraft[] OfOutcome(AnalysisTasks[] analyses, TaskResults tasks)
    {
        var drafts = Array.ConvertAll(analyses, analysis => AnalysisAggregation.Run(analysis, tasks));
        var all = drafts[0].Result;
        drafts[0] = drafts[0] with
        {
            Result = all with { Estimates = [.. all.Estimates, .. HeterogeneityRows.Of(drafts)] },
        };
        return drafts;
    }
}
