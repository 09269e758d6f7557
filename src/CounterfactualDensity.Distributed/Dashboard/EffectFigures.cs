using System.Globalization;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Reporting;
using CounterfactualDensity.Reporting.Comparison;
using CounterfactualDensity.Reporting.Plots;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Distributed.Dashboard;

/// <summary>Each effect of one outcome and subgroup over a schedule's runs.</summary>
internal static class EffectFigures
{
    private const int Sound = 0;
    private const int Cautioned = 1;

    /// <param name="chosen">A value of the page's list of analyses. Any other gives the first.</param>
    public static void Write(Html html, IReadOnlyList<EffectSeries> effects, string? chosen)
    {
        if (effects.Count == 0)
            return;

        // A digest, so that no column or level ends up in an address, and a link outlasts the coming of another
        // subgroup.
        var analyses = effects
            .GroupBy(series => ContentKey.Of(series.Name.Outcome, series.Name.Subgroup).ToString()[..12])
            .ToList();
        var shown = analyses.Find(analysis => analysis.Key == chosen) ?? analyses[0];
        html.Add(
            $"<section id=effects><h2>Effects over time</h2><p>"
                + $"<label for=analysis>Outcome and subgroup</label> <select id=analysis>"
        );
        foreach (var analysis in analyses)
        {
            var name = analysis.First().Name;
            html.Add(
                $"<option value={analysis.Key} {(analysis == shown ? "selected" : "")}>{name.Outcome}, "
                    + $"{(name.Subgroup == "all" ? "everyone" : name.Subgroup)}</option>"
            );
        }

        html.Add(
            $"</select></p><p class=note>Each run's estimate with its interval. An interval holds "
                + $"for one look at the data, and runs share most of their rows.</p><div class=figures>"
        );
        var times = effects.SelectMany(series => series.Points.Select(point => point.Time)).Distinct().Order().ToList();
        foreach (
            var series in shown.OrderBy(series =>
                Estimands.Named(series.Name.Estimand) switch
                {
                    MeanDifference => 0,
                    DistanceEstimand => 1,
                    _ => 2,
                }
            )
        )
            WriteFigure(html, series, times);
        html.Add($"</div></section>");
    }

    private static void WriteFigure(Html html, EffectSeries series, List<DateTimeOffset> times)
    {
        var extent = new Extent();
        foreach (var point in series.Points)
            extent.Include(point.Estimate, point.Lower, point.Upper);
        var name = series.Name;
        var estimand = Estimands.Named(name.Estimand);
        var plot = new Plot(
            TimeAxis(times),
            extent.ToAxis(Labels.Sentence((estimand as ContrastEstimand)?.Kind.Words ?? estimand.Name))
        );
        var drawn = series.Points.Where(point => point.Estimate is not null).ToList();
        foreach (var point in drawn)
        {
            plot.Estimate(
                point.Status == ResultStatus.Ok ? Sound : Cautioned,
                times.IndexOf(point.Time),
                point.Estimate!.Value,
                point.Lower,
                point.Upper
            );
            if (point.Rescaled)
                plot.Dot(Plot.NeutralSeries, times.IndexOf(point.Time), point.Estimate.Value, isRinged: true);
        }

        if (drawn.Exists(point => point.Status != ResultStatus.Ok))
            plot.DotKey(Cautioned, "with a caution");
        var latest = series.Points[^1] is { } last && last.Time == times[^1] ? last : null;
        var row = new EstimateRow(name.Arm, name.Reference, estimand, name.Model, name.Term)
        {
            Estimate = latest?.Estimate,
            Lower = latest?.Lower,
            Upper = latest?.Upper,
        };
        var caption =
            (row.Estimate is null ? "The latest run has no estimate." : $"Latest: {NumberText.WithInterval(row)}.")
            + (drawn.Count < times.Count ? " A missing dot was suppressed or not estimated." : "")
            + (
                drawn.Exists(point => point.Rescaled)
                    ? " A ring marks a change in the outcome's range, which moves this distance too."
                    : ""
            );
        plot.Write(html, $"{Labels.Quantity(row)}, {name.Arm} vs {name.Reference}", caption);
    }

    private static Axis TimeAxis(List<DateTimeOffset> times)
    {
        var span = times[^1] - times[0];
        var format =
            times.Count == 1 || span.TotalDays > 300 ? "yyyy-MM-dd"
            : span.TotalDays >= 1 ? "d MMM"
            : span.TotalMinutes >= 10 ? "HH:mm"
            : "HH:mm:ss";
        return Axis.Places(
            "Runs, by due time (UTC)",
            [.. times.Select(time => time.UtcDateTime.ToString(format, CultureInfo.InvariantCulture))],
            mostLabels: 4
        );
    }
}
