using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Reporting;
using CounterfactualDensity.Reporting.Output;
using static CounterfactualDensity.Distributed.Dashboard.Fragments;

namespace CounterfactualDensity.Distributed.Dashboard;

/// <summary>One page of runs, with the form that filters them.</summary>
internal static class RunListPage
{
    public const int MostListed = 50;

    public static Html Of(IReadOnlyList<RunStatus> runs, RunFilter filter)
    {
        // Each look lists the store, so a page on which nothing moves asks seldom.
        var refresh = runs.Any(run => !run.HasEnded) ? 5 : 30;
        var html = new Html().Add($"<div data-refresh={refresh}><h1>Runs</h1>");
        var isFiltered = filter.ToQuery().HasValue;
        if (runs.Count == 0 && !isFiltered)
        {
            return html.Add(
                $"<p class=empty id=none>There are no runs yet. "
                    + $"<a class=writes href='#/submit'>Submit a study</a></p></div>"
            );
        }

        WriteForm(html, filter);
        if (runs.Count == 0)
            return html.Add($"<p class=empty id=none>No run matches. <a href='#/runs'>Show all</a></p></div>");
        html.Add($"<ul class=rows id=runs>");
        foreach (var run in runs)
            WriteRun(html, run);
        html.Add($"</ul><p class=buttons id=pages>");
        if (!string.IsNullOrEmpty(filter.Before))
            html.Add($"<a href='{AddressOf(filter with { Before = null })}'>Newest</a>");
        if (runs.Count == MostListed)
            html.Add($"<a href='{AddressOf(filter with { Before = runs[^1].Id })}'>Older</a>");
        return html.Add($"</p></div>");
    }

    private static string AddressOf(RunFilter filter) => $"#/runs{filter.ToQuery()}";

    private static void WriteForm(Html html, RunFilter filter)
    {
        html.Add($"<form id=filter><label>State <select name=state><option value=''>any</option>");
        foreach (var state in RunFilter.States)
            html.Add($"<option {(state == filter.State ? "selected" : "")}>{state}</option>");
        html.Add($"</select></label><label>Study's name <input name=name value='{filter.Name}'></label>");
        html.Add($"<label>Schedule <input name=schedule value='{filter.Schedule}'></label>");
        html.Add($"<label>Owner <input name=owner value='{filter.Owner}'></label><button>Filter</button></form>");
    }

    private static void WriteRun(Html html, RunStatus run)
    {
        html.Add(
            $"<li id='run-{run.Id}'><p class=name><a href='#/runs/{run.Id}'>{run.Name}</a> {State(run.State)}</p>"
        );
        html.Add($"<p class=when>{Time(run.Submitted)}{Maker(run.Owner, run.Team)}</p>");
        html.Add($"<p class=outcome>{RunPages.Outcome(run)}</p><p class=links>");
        if (run.Files.Contains(OutputFiles.Report))
            html.Add($"<a href='#/runs/{run.Id}/report'>Report</a>");
        html.Add($"</p></li>");
    }
}
