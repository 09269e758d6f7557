using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Reporting.Comparison;

/// <summary>Sorts the estimates of analyses that both runs hold into changed, drifted and unchanged.</summary>
internal sealed class EstimateComparer(StudyResults before, StudyResults after, double threshold)
{
    private readonly List<EstimateChange> _changes = [];

    public IReadOnlyList<EstimateChange> Changes =>
        [
            .. _changes
                .OrderBy(change => change.NowSignificant is null)
                .ThenBy(change => change.Kind)
                .ThenByDescending(change => Math.Abs(change.Shift ?? 0)),
        ];

    public int Drifted { get; private set; }

    public int Unchanged { get; private set; }

    /// <summary>
    /// The rows that score candidate models are the workings of a choice, and only the choice is compared.
    /// </summary>
    public static bool IsFinding(EstimateRow row) =>
        row.Estimand.Role is not (EstimandRole.CandidateScore or EstimandRole.CurveStatus);

    public void Add(AnalysisResult old, AnalysisResult now)
    {
        var hasHorizon = after.Outcomes.Any(outcome => outcome.Name == now.Outcome && outcome.Horizon is not null);
        var rescaled = SettingChanges.IsRescaled(before, after, now.Outcome);
        foreach (
            var (earlier, later) in Matching.ByKey(
                old.Estimates.Where(IsFinding),
                now.Estimates.Where(IsFinding),
                row => EstimateName.Of(now, row)
            )
        )
        {
            var either = (later ?? earlier)!;
            var name = EstimateName.Of(now, either);
            // Another model was chosen, which the settings report.
            if (either.Estimand == Estimands.Coefficient && (earlier is null || later is null))
                continue;

            switch (EstimateValue.Of(earlier), EstimateValue.Of(later))
            {
                case ({ } from, { } to):
                    AddPair(
                        new EstimateChange(name, ChangeKind.Moved, from, to)
                        {
                            Rescaled = rescaled && either.Estimand.DependsOnRange(name.Term, hasHorizon),
                        },
                        either.Estimand
                    );
                    break;
                case (not null, null) when later?.Status == ResultStatus.Suppressed:
                    _changes.Add(new EstimateChange(name, ChangeKind.Suppressed, null, null));
                    break;
                case ({ } from, null):
                    _changes.Add(new EstimateChange(name, ChangeKind.Went, from, null));
                    break;
                case (null, { } to):
                    _changes.Add(
                        new EstimateChange(
                            name,
                            ChangeKind.Came,
                            null,
                            earlier?.Status == ResultStatus.Suppressed ? null : to
                        )
                    );
                    break;
            }
        }
    }

    private void AddPair(EstimateChange change, Estimand estimand)
    {
        var from = change.Before!;
        var to = change.After!;
        var was = IsSignificant(estimand, from, before.Level);
        var now = IsSignificant(estimand, to, after.Level);
        var crossed = was is not null && now is not null && was != now;
        var difference = to.Estimate - from.Estimate;
        var yardstick =
            from.Se > 0 ? from.Se
            : to.Se > 0 ? to.Se
            : null;
        var shift = difference / yardstick is { } ratio && double.IsFinite(ratio) ? ratio : (double?)null;
        // Without a standard error any change counts, except in a test's statistic, where the p-value is the finding.
        var far = shift is { } size ? Math.Abs(size) >= threshold : (from.PValue is null || threshold == 0);
        var moved = far && (from.Estimate != to.Estimate || (threshold == 0 && from != to));

        if (crossed || moved)
            _changes.Add(change with { Shift = shift, NowSignificant = crossed ? now : null });
        else if (from == to)
            Unchanged++;
        else
            Drifted++;
    }

    /// <summary>By the p-value, or for a contrast without one by its interval. Null where nothing is tested.</summary>
    private static bool? IsSignificant(Estimand estimand, EstimateValue value, double level) =>
        value switch
        {
            _ when estimand == Estimands.Coefficient => null,
            { PValue: { } p } => p < 1 - level,
            { Lower: { } lower, Upper: { } upper } when estimand.NullValue is { } none => lower > none || upper < none,
            _ => null,
        };
}
