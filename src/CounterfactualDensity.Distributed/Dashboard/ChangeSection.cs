using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Reporting;
using CounterfactualDensity.Reporting.Comparison;

namespace CounterfactualDensity.Distributed.Dashboard;

/// <summary>What a schedule's latest comparison found: the data first, then the study, then the effects.</summary>
internal static class ChangeSection
{
    /// <summary>In a large study thousands of estimates can move in each run. The largest moves come first.</summary>
    private const int MostLines = 25;

    /// <param name="history">Newest first.</param>
    public static void Write(
        Html html,
        ScheduleView schedule,
        IReadOnlyList<HistoryEntry> history,
        IReadOnlyList<EffectSeries> effects
    )
    {
        var latest = history.FirstOrDefault(entry => entry.Rows is not null);
        if (latest?.Comparison is not { } comparison)
        {
            WriteCaution(html, schedule, schedule.DataShiftedFrom, []);
            return;
        }

        html.Add($"<section id=changes><h2>What changed in run {latest.Number}</h2>");
        var inputs = comparison.Inputs is null ? [] : InputText.Sections(comparison.Inputs).ToList();
        foreach (var (heading, lines) in inputs.Where(section => section.Lines.Count > 0))
        {
            if (heading == InputText.ShiftsHeading)
                WriteCaution(html, schedule, latest.DataComparedWith ?? latest.ComparedWith, lines);
            else
                html.Add($"<h3>{heading}</h3>{List(lines)}");
        }

        var earlier = history.FirstOrDefault(entry => entry.Number == latest.ComparedWith);
        if (earlier is not null)
            HeadlineTable.Write(html, latest, earlier.Run, effects);
        if (comparison.NewCautions.Count > 0)
            html.Add(
                $"<p class=note>{ComparisonText.Count(comparison.NewCautions.Count, "new caution")}: "
                    + $"see the run in the history below.</p>"
            );
        html.Add($"</section>");
    }

    /// <summary>All of a comparison but its coefficients, which say nothing without their model.</summary>
    public static void WriteDetails(Html html, StudyComparison comparison, int earlier)
    {
        var findings = comparison
            .Estimates.Where(change => change.Name.Estimand != Estimands.Coefficient.Name)
            .ToList();
        html.Add($"<details><summary>What changed since run {earlier}</summary>");
        foreach (var (heading, lines) in ComparisonText.Sections(comparison with { Estimates = findings }))
            html.Add($"<h3>{heading}</h3>{List(lines)}");
        html.Add($"<p class=note>{ComparisonText.Remainder(comparison)}");
        if (findings.Count < comparison.Estimates.Count)
            html.Add($" <code>cfdensity compare</code> also lists the coefficients.");
        html.Add($"</p></details>");
    }

    private static void WriteCaution(Html html, ScheduleView schedule, int? sound, IReadOnlyList<string> lines)
    {
        if (sound is not { } run)
            return;
        html.Add($"<div id=shifts class='alert caution'><b>The data is unlike that of run {run}.</b> ");
        if (schedule.DataShiftedFrom is null)
        {
            html.Add($"That has been accepted.{List(lines)}</div>");
            return;
        }

        var accept = Fragments.Change(
            "Accept the data",
            "POST",
            $"schedules/{schedule.Name}/accept?team={schedule.Team}",
            "Take the latest data as right? Later runs are compared with it, and this caution ends."
        );
        html.Add($"Check the export before you read the estimates.{List(lines)}{accept}</div>");
    }

    private static Html List(IReadOnlyList<string> lines)
    {
        var html = new Html().Add($"<ul>");
        foreach (var line in lines.Take(MostLines))
            html.Add($"<li>{line}</li>");
        if (lines.Count > MostLines)
            html.Add(
                $"<li class=muted>and {lines.Count - MostLines} more, which <code>cfdensity compare</code> lists</li>"
            );
        return html.Add($"</ul>");
    }
}
