using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>
/// Pools a finished run's artifacts into its results, an outcome at a time so that few sums are in memory.
/// </summary>
internal static class StudyAggregation
{
    public static StudyResults Run(
        StudyDesign design,
        IReadOnlyList<OutcomePlan> outcomes,
        TaskResults tasks,
        int threads
    )
    {
        var analyses = new List<AnalysisResult>();
        var parallel = new ParallelOptions
        {
            MaxDegreeOfParallelism = threads,
            CancellationToken = tasks.Context.Cancellation,
        };
        foreach (var outcome in outcomes)
        {
            var results = new AnalysisResult[outcome.Analyses.Length];
            if (results.Length == 1)
                results[0] = AnalysisAggregation.Run(outcome.Analyses[0], tasks, hasSpareThread: threads > 1);
            else
                Parallel.For(0, results.Length, parallel, index =>
                    results[index] = AnalysisAggregation.Run(outcome.Analyses[index], tasks)
                );
            results[0] = results[0] with
            {
                Estimates = [.. results[0].Estimates, .. HeterogeneityRows.Of(outcome, results, tasks)],
            };
            analyses.AddRange(results);
        }

        var study = design.Study;
        var data = design.Data;
        return new StudyResults(
            study.Name,
            study.Level,
            data.Treatment,
            data.Arms,
            data.Arms[design.Reference],
            data.Rows,
            [.. data.Outcomes.Select(Summarise)],
            PValueAdjustment.Apply(analyses, study.Adjustment),
            Notices(design)
        );
    }

    public static string[] Notices(StudyDesign design) =>
        [
            .. design.Data.Notices.Select(notice =>
                notice.Rows switch
                {
                    0 => notice.Text,
                    var rows when rows < design.SmallestCell => $"Fewer than {design.SmallestCell} rows {notice.Text}",
                    var rows => $"{rows} rows {notice.Text}",
                }
            ),
            .. ReferenceNotice(design),
        ];

    public static OutcomeSummary Summarise(PreparedOutcome outcome)
    {
        var scale = outcome.Grid is { HasDensity: true } ? outcome.Grid.Scale : null;
        var transform = scale?.Transform ?? OutcomeTransform.None;
        return new OutcomeSummary(
            outcome.Name,
            transform.ToString().ToLowerInvariant(),
            scale?.Low,
            scale?.High,
            transform == OutcomeTransform.Asinh ? scale!.Knee : null,
            outcome.Grid?.Atoms ?? [],
            scale is not null
        );
    }

    private static string[] ReferenceNotice(StudyDesign design) =>
        design.IsReferenceBySpelling
            ?
            [
                $"The reference arm is '{design.Data.Arms[design.Reference]}', only because its spelling comes first. "
                    + $"To choose, write treatment: {{column: {design.Data.Treatment}, reference: ...}}.",
            ]
            : [];
}
