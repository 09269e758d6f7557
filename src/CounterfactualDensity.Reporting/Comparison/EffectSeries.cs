using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Reporting.Comparison;

/// <param name="Rescaled">
/// The outcome's scale differs from the point before, so the step between them is not all a change in the effect.
/// </param>
internal sealed record EffectPoint(
    DateTimeOffset Time,
    string Run,
    ResultStatus Status,
    double? Estimate,
    double? Lower,
    double? Upper,
    bool Rescaled
);

/// <summary>One effect over the runs of a schedule.</summary>
/// <param name="Label">For people, like "cd4, all, mean difference, 1 vs 0".</param>
/// <param name="Points">Oldest first. A run that lacks the effect has no point.</param>
internal sealed record EffectSeries(EstimateName Name, string Label, IReadOnlyList<EffectPoint> Points)
{
    /// <param name="runs">Oldest first.</param>
    public static IReadOnlyList<EffectSeries> Of(
        IEnumerable<(DateTimeOffset Time, string Run, IReadOnlyList<RunEffect> Effects)> runs
    ) =>
        [
            .. runs.SelectMany(run => run.Effects.Select(effect => (run.Time, run.Run, Effect: effect)))
                .GroupBy(point => point.Effect.Name)
                .Select(points => new EffectSeries(
                    points.Key,
                    ComparisonText.Describe(points.Key),
                    PointsOf([.. points])
                )),
        ];

    private static EffectPoint[] PointsOf((DateTimeOffset Time, string Run, RunEffect Effect)[] points) =>
        [
            .. points.Select(
                (point, index) =>
                    new EffectPoint(
                        point.Time,
                        point.Run,
                        point.Effect.Status,
                        point.Effect.Value?.Estimate,
                        point.Effect.Value?.Lower,
                        point.Effect.Value?.Upper,
                        Rescaled: index > 0 && points[index - 1].Effect.Scale != point.Effect.Scale
                    )
            ),
        ];
}
