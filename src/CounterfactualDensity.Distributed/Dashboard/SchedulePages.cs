using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Reporting;
using CounterfactualDensity.Reporting.Comparison;
using CounterfactualDensity.Reporting.Wording;
using static CounterfactualDensity.Distributed.Dashboard.Fragments;

namespace CounterfactualDensity.Distributed.Dashboard;

internal static class SchedulePages
{
    public static Html List(IReadOnlyList<ScheduleView> schedules)
    {
        var html = new Html().Add($"<div data-refresh=5><h1>Schedules</h1>");
        if (schedules.Count == 0)
        {
            return html.Add(
                $"<p class=empty id=none>There are no schedules. A schedule reruns a study when it is due, "
                    + $"and says what changed. <a class=writes href='#/submit'>Add one</a></p></div>"
            );
        }

        html.Add($"<ul class=rows id=schedules>");
        foreach (var schedule in schedules)
        {
            var state =
                schedule.Problem is not null ? new Html().Add($"<mark class=failed>cannot fire</mark>")
                : schedule.Last is { } last ? State(last.State)
                : new Html();
            html.Add(
                $"<li id='schedule-{new ScheduleName(schedule.Name, schedule.Team).ToString()}'><p class=name>"
                    + $"<a href='#/schedules/{schedule.Name}?team={schedule.Team}'>{schedule.Name}</a> {state}"
                    + $"{DataMark(schedule.DataShiftedFrom is not null)}</p>"
            );
            html.Add($"<p class=when>{(schedule.Next is { } next ? "Next " + Time(next) : "")}");
            html.Add($"{(schedule.Paused ? "Paused" : "")}");
            html.Add($"{Maker(schedule.Owner, schedule.Team)}</p>");
            var outcome = schedule.Problem ?? (schedule.Last is null ? "It has not run yet." : Outcome(schedule.Last));
            html.Add($"<p class=outcome>{outcome}</p><p class=links>{ReportLink(schedule.Last)}</p></li>");
        }

        return html.Add($"</ul></div>");
    }

    /// <param name="history">Newest first.</param>
    /// <param name="analysis">Which outcome and subgroup to plot; see <see cref="EffectFigures"/>.</param>
    public static Html One(
        ScheduleView schedule,
        IReadOnlyList<HistoryEntry> history,
        IReadOnlyList<EffectSeries> effects,
        string? analysis
    )
    {
        var html = new Html().Add($"<div data-refresh=5><div class=heading><h1>{schedule.Name}</h1>");
        var remove = Change(
            "Remove schedule",
            "DELETE",
            $"schedules/{schedule.Name}?team={schedule.Team}",
            "Remove this schedule and its history? A run under way is cancelled. Ended runs and their files stay.",
            then: "#/schedules"
        );
        html.Add($"{(schedule.Problem is null ? Buttons(schedule) : new Html())}{remove}</div>");
        if (schedule.Problem is not null)
            return html.Add($"<p id=problem class='alert failed'><b>It cannot fire.</b> {schedule.Problem}</p></div>");

        if (schedule.Warning is not null)
            html.Add($"<p id=warning class='alert caution'><b>Warning.</b> {schedule.Warning}</p>");
        if (schedule.Last is { } last)
            html.Add(
                $"<p id=latest><b>Run {last.Number}</b> {State(last.State)} {Outcome(last)} {ReportLink(last)}</p>"
            );
        else
            html.Add($"<p id=latest>It has not run yet.</p>");
        ChangeSection.Write(html, schedule, history, effects);
        WriteFacts(html, schedule);
        EffectFigures.Write(html, effects, analysis);
        if (history.Count > 0)
        {
            html.Add($"<section id=history><h2>History</h2><ul class=rows>");
            foreach (var entry in history)
                WriteEntry(html, entry);
            html.Add($"</ul>");
            if (history[^1].Number > 1)
                html.Add(
                    $"<p class=note>These are the latest {history.Count}. "
                        + $"For more: <code>cfdensity schedule history {schedule.Name} --limit 1000</code></p>"
                );
            html.Add($"</section>");
        }

        return html.Add($"</div>");
    }

    private static Html Buttons(ScheduleView schedule)
    {
        Html Button(string id, string label, string verb) =>
            Post(id, label, $"schedules/{schedule.Name}/{verb}?team={schedule.Team}");

        var pause = schedule.Paused ? Button("pause", "Resume", "resume") : Button("pause", "Pause", "pause");
        return new Html().Add($"{Button("run-now", "Run now", "run")}{pause}");
    }

    private static void WriteFacts(Html html, ScheduleView schedule)
    {
        var owner = schedule.Owner is null ? "" : $", added by {schedule.Owner}";
        var next =
            schedule.Paused ? "paused"
            : schedule.Next is { } due ? Time(due)
            : "never";
        html.Add(
            $"<dl><dt>When</dt><dd><code>{schedule.Cron}</code> in {schedule.TimeZone}</dd>"
                + $"<dt>Next run</dt><dd id=next>{next}</dd>"
                + $"<dt>Team</dt><dd>{schedule.Team}{owner}</dd>"
                + $"<dt>Data</dt><dd><code>{schedule.Data}</code></dd></dl>"
        );
    }

    private static Html DataMark(bool hasShifted) =>
        hasShifted ? new Html().Add($" <mark class=caution>data shifted</mark>") : new Html();

    private static void WriteEntry(Html html, HistoryEntry entry)
    {
        html.Add($"<li id=entry-{entry.Number}><p class=name>");
        if (entry.Run is null)
            html.Add($"<b>Run {entry.Number}</b>");
        else
            html.Add($"<a href='#/runs/{entry.Run}'>Run {entry.Number}</a>");
        html.Add(
            $" {State(entry.State)}{DataMark(entry.Comparison?.DataCaution == true)}</p>"
                + $"<p class=when>{(entry.Due == default ? "" : Time(entry.Due))}</p>"
                + $"<p class=outcome>{Outcome(entry)}"
        );
        if (entry.Missed > 0)
            html.Add(
                $" <span class=muted>Stands in for "
                    + $"{Labels.Count(entry.Missed, "earlier due time", "earlier due times")}.</span>"
            );
        html.Add($"</p><p class=links>{ReportLink(entry)}</p>");
        if (entry is { Comparison: { NothingChanged: false } comparison, ComparedWith: { } earlier })
            ChangeSection.WriteDetails(html, comparison, earlier);
        html.Add($"</li>");
    }

    private static string Outcome(HistoryEntry entry) =>
        entry.State == FiringState.Running ? "Under way." : $"{entry.Summary} {entry.Reason}".Trim();

    private static Html ReportLink(HistoryEntry? entry) =>
        entry is { State: FiringState.Finished or FiringState.Partial, Deleted: false }
            ? new Html().Add($"<a href='#/runs/{entry.Run}/report'>Report</a>")
            : new Html();
}
