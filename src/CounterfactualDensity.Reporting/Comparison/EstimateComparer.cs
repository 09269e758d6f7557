using CounterfactualDensity.Distances;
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

    /// <summary>The rows that score candidate models are the workings of a choice, and only the choice is compared.</summary>
    public static bool IsFinding(EstimateRow row) =>
        row.Estimand is not (Estimands.Risk or Estimands.Weight or Estimands.ModelDistance);

    public static bool IsOnUnitScale(string estimand, string term) =>
        estimand == Estimands.Coefficient
        || (estimand == Estimands.Distance && KnownDistances.Find(term) is { DependsOnScale: true });

    public void Add(AnalysisResult old, AnalysisResult now)
    {
        var rescaled = SettingChanges.IsRescaled(before, after, now.Outcome);
        foreach (
            var (earlier, later) in Matching.ByKey(
                old.Estimates.Where(IsFinding),
                now.Estimates.Where(IsFinding),
                row => EstimateName.Of(now, row)
            )
        )
        {
            var name = EstimateName.Of(now, (later ?? earlier)!);
            // Another model was chosen, which the settings report.
            if (name.Estimand == Estimands.Coefficient && (earlier is null || later is null))
                continue;

            switch (EstimateValue.Of(earlier), EstimateValue.Of(later))
            {
                case ({ } from, { } to):
                    AddPair(
                        new EstimateChange(name, ChangeKind.Moved, from, to)
                        {
                            Rescaled = rescaled && IsOnUnitScale(name.Estimand, name.Term),
                        }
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

    private void AddPair(EstimateChange change)
    {
        var from = change.Before!;
        var to = change.After!;
        var was = IsSignificant(change.Name, from, before.Level);
        var now = IsSignificant(change.Name, to, after.Level);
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

    /// <summary>By the p-value, or for a difference without one by its interval. Null where zero is no hypothesis.</summary>
    private static bool? IsSignificant(EstimateName name, EstimateValue value, double level) =>
        value switch
        {
            _ when name.Estimand == Estimands.Coefficient => null,
            { PValue: { } p } => p < 1 - level,
            { Lower: { } lower, Upper: { } upper } when name.Reference != "" => lower > 0 || upper < 0,
            _ => null,
        };
}
