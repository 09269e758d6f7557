using CounterfactualDensity.Pipeline.Planning;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>
/// Pools a finished run's artifacts into its draft results, an outcome at a time so that few sums are in memory.
/// </summary>
internal static class StudyAggregation
{
    public static DraftResults Run(
        StudyDesign design,
        IReadOnlyList<OutcomePlan> outcomes,
        TaskResults tasks,
        int threads
    )
    {
        var analyses = new List<AnalysisDraft[]>();
        var parallel = new ParallelOptions
        {
            MaxDegreeOfParallelism = threads,
            CancellationToken = tasks.Context.Cancellation,
        };
        foreach (var outcome in outcomes)
        {
            var results = new AnalysisDraft[outcome.Analyses.Length];
            if (results.Length == 1)
                results[0] = AnalysisAggregation.Run(outcome.Analyses[0], tasks, hasSpareThread: threads > 1);
            else
                Parallel.For(0, results.Length, parallel, index =>
                    results[index] = AnalysisAggregation.Run(outcome.Analyses[index], tasks)
                );
            var all = results[0].Result;
            var tests = HeterogeneityRows.Of(outcome, Array.ConvertAll(results, draft => draft.Result), tasks);
            results[0] = results[0] with { Result = all with { Estimates = [.. all.Estimates, .. tests] } };
            analyses.Add(results);
        }

        return new DraftResults(design, analyses);
    }
}
