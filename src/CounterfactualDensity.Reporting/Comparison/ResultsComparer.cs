using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Reporting.Comparison;

/// <summary>Compares two runs. Analyses and estimates are matched by name, never by position.</summary>
internal static class ResultsComparer
{
    public const double DefaultThreshold = 0.5;

    /// <param name="sound">The run whose data the later one's is held to, if that is not the earlier one.</param>
    public static StudyComparison Compare(
        ComparedRun before,
        ComparedRun after,
        double threshold = DefaultThreshold,
        ComparedRun? sound = null
    ) => Compare(before.Results, after.Results, threshold) with { Inputs = InputChanges.Between(before, after, sound) };

    /// <summary>The findings alone.</summary>
    public static StudyComparison Compare(StudyResults before, StudyResults after, double threshold = DefaultThreshold)
    {
        var pairs = Matching.ByKey(before.Analyses, after.Analyses, analysis => (analysis.Outcome, analysis.Subgroup));
        var estimates = new EstimateComparer(before, after, threshold);
        var settings = SettingChanges.Of(before, after).ToList();
        foreach (var (old, now) in pairs)
        {
            if (!HasResults(old) || !HasResults(now))
                continue;
            estimates.Add(old!, now!);
            settings.AddRange(SettingChanges.ChosenModels(old!, now!));
        }

        return new StudyComparison(
            before.Rows,
            after.Rows,
            threshold,
            settings,
            [.. pairs.Select(pair => ChangeOf(pair.Before, pair.After)).OfType<AnalysisChange>()],
            estimates.Changes,
            estimates.Drifted,
            estimates.Unchanged,
            [
                .. pairs
                    .Where(pair => HasResults(pair.After))
                    .SelectMany(pair => Cautions.OnlyIn(pair.After!, pair.Before)),
            ],
            [
                .. pairs
                    .Where(pair => HasResults(pair.Before) && HasResults(pair.After))
                    .SelectMany(pair => Cautions.Cleared(pair.Before!, pair.After!)),
            ],
            [.. after.Notices.Except(before.Notices)]
        );
    }

    private static bool HasResults(AnalysisResult? analysis) =>
        analysis?.Status is ResultStatus.Ok or ResultStatus.Caution;

    private static AnalysisChange? ChangeOf(AnalysisResult? before, AnalysisResult? after)
    {
        if (before?.Status == after?.Status && before?.Rows == after?.Rows)
            return null;
        var either = (after ?? before)!;
        var suppressed = before?.Status == ResultStatus.Suppressed || after?.Status == ResultStatus.Suppressed;
        return new AnalysisChange(
            either.Outcome,
            either.Subgroup,
            before?.Status,
            after?.Status,
            suppressed ? null : before?.Rows,
            suppressed ? null : after?.Rows,
            after?.Note ?? ""
        );
    }
}
