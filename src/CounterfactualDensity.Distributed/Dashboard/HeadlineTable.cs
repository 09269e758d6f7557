using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting;
using CounterfactualDensity.Reporting.Comparison;
using CounterfactualDensity.Reporting.Wording;
using static System.FormattableString;

namespace CounterfactualDensity.Distributed.Dashboard;

/// <summary>
/// The headline effects of a run beside those of the run that it was compared with: everyone's, and a subgroup's where
/// its conclusion changed.
/// </summary>
internal static class HeadlineTable
{
    private const int MostRows = 15;

    /// <param name="earlierRun">The id of the run that it was compared with.</param>
    public static void Write(Html html, HistoryEntry entry, string? earlierRun, IReadOnlyList<EffectSeries> effects)
    {
        var changes = entry.Comparison!.Estimates.ToLookup(change => change.Name);
        var rows = (
            from series in effects
            let change = changes[series.Name].FirstOrDefault()
            let now = series.Points.LastOrDefault(point => point.Run == entry.Run)
            where Estimands.Named(series.Name.Estimand).IsHeadline(series.Name.Term)
            where
                (now is not null || change is not null)
                && (series.Name.Subgroup == "all" || change?.NowSignificant is not null)
            orderby change?.NowSignificant is null, series.Name.Subgroup != "all", change is null
            select new Row(series.Name, series.Points.LastOrDefault(point => point.Run == earlierRun), now, change)
        ).ToList();
        if (rows.Count == 0)
            return;
        html.Add(
            $"<div class=scroll><table id=headlines><thead><tr><th scope=col>Effect</th>"
                + $"<th scope=col>Run {entry.ComparedWith ?? 0}</th><th scope=col>Run {entry.Number}</th>"
                + $"<th scope=col>Change</th></tr></thead><tbody>"
        );
        foreach (var row in rows.Take(MostRows))
            WriteRow(html, row, entry.Comparison.Threshold);
        html.Add($"</tbody></table></div>");
        if (rows.Count > MostRows)
            html.Add($"<p class=note>And {rows.Count - MostRows} more. Changed conclusions come first.</p>");
    }

    private static void WriteRow(Html html, Row row, double threshold)
    {
        var name = row.Name;
        var blank = new EstimateRow(name.Arm, name.Reference, Estimands.Named(name.Estimand), name.Model, name.Term);

        var label = (blank.Estimand as ContrastEstimand)?.FullLabel(name.Term) ?? Labels.Quantity(blank);

        // What either run suppresses has no number from the other.
        var isSuppressed = row.Before?.Status == ResultStatus.Suppressed || row.Now?.Status == ResultStatus.Suppressed;
        html.Add(
            $"<tr><th scope=row>{name.Outcome}: {label}<small>{name.Arm} vs {name.Reference}"
                + $"{(name.Subgroup == "all" ? "" : $", {name.Subgroup}")}</small></th>"
        );
        foreach (var point in new[] { row.Before, row.Now })
        {
            var shown = isSuppressed
                ? blank
                : blank with
                {
                    Estimate = point?.Estimate,
                    Lower = point?.Lower,
                    Upper = point?.Upper,
                };
            html.Add($"<td>{NumberText.Estimate(shown)} <small>{NumberText.Interval(shown)}</small></td>");
        }

        html.Add($"<td>{(isSuppressed ? "suppressed" : Movement(row, threshold))}");
        if (row.Change?.NowSignificant is { } significant)
            html.Add($" <mark class=live>{(significant ? "now significant" : "no longer significant")}</mark>");
        if (row.Now is { Rescaled: true })
            html.Add($" <mark class=suppressed>other scale</mark>");
        if (row.Now?.Status == ResultStatus.Caution)
            html.Add($" <mark class=caution>caution</mark>");
        html.Add($"</td></tr>");
    }

    private static string Movement(Row row, double threshold) =>
        row switch
        {
            { Change.Shift: { } shift } => Invariant($"{shift:+0.0;-0.0} SE"),
            { Change.Kind: ChangeKind.Moved } => "moved",
            { Now: null or { Estimate: null } } => "not estimated",
            { Before: null or { Estimate: null } } => "new",
            _ when row.Before.Estimate == row.Now.Estimate => "none",
            _ => Invariant($"under {threshold} SE"),
        };

    private sealed record Row(EstimateName Name, EffectPoint? Before, EffectPoint? Now, EstimateChange? Change);
}
