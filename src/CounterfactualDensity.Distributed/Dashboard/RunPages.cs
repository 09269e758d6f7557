using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Tasks;
using CounterfactualDensity.Reporting;
using CounterfactualDensity.Reporting.Output;
using CounterfactualDensity.Reporting.Wording;
using static CounterfactualDensity.Distributed.Dashboard.Fragments;

namespace CounterfactualDensity.Distributed.Dashboard;

/// <summary>
/// A page with data-refresh is fetched again after that many seconds. What comes and goes has an id, so that the rest
/// stays in place.
/// </summary>
internal static class RunPages
{
    public static Html One(RunStatus run, string? study)
    {
        var html = new Html().Add($"<div data-refresh={(run.HasEnded ? 0 : 1)}><div class=heading><h1>{run.Name}</h1>");
        if (run.HasEnded)
            html.Add($"{DeleteButton(run)}<button id=rerun class=writes data-rerun='{run.Id}'>Run again</button>");
        else
            html.Add($"{CancelButton(run)}");
        if (run.Files.Contains(OutputFiles.Report))
            html.Add($"<a id=open-report class='button primary' href='#/runs/{run.Id}/report'>Open report</a>");
        html.Add($"</div><p><span role=status>{State(run.State)}</span> {Standing(run)}</p>");
        html.Add(
            $"<p class=note>Run <code>{run.Id}</code>, submitted <span class=unbroken>{Time(run.Submitted)}</span> "
                + $"{run.Attribution()}</p>"
        );
        if (run.Warning is not null)
            html.Add($"<p id=warning class='alert caution'>{run.Warning}</p>");
        if (run.Notice is not null)
            html.Add($"<p id=notice class='alert caution'>{run.Notice}</p>");
        WriteFailures(html, run);
        WriteProgress(html, run);
        if (run.Files.Count > 0)
        {
            html.Add($"<section id=files><h2>Download</h2><p class=buttons>");
            foreach (var file in run.Files)
                html.Add($"<button data-download='runs/{run.Id}/files/{file}'>{file}</button>");
            html.Add($"</p></section>");
        }

        if (study is not null)
            html.Add(
                $"<details id=study-text><summary>The study, with every default</summary>"
                    + $"<pre class=message><code>{study}</code></pre></details>"
            );
        return html.Add($"</div>");
    }

    /// <summary>One line on how the run stands or ended.</summary>
    public static string Outcome(RunStatus run) => run.Reason ?? run.Notice ?? Standing(run);

    private static Html CancelButton(RunStatus run) =>
        Change("Cancel run", "POST", $"runs/{run.Id}/cancel", "Cancel this run? What it has computed stays for reuse.");

    private static Html DeleteButton(RunStatus run) =>
        Change(
            "Delete run",
            "DELETE",
            $"runs/{run.Id}",
            "Delete this run and its results? This cannot be undone. Its data stays, under Uploads.",
            then: "#/runs"
        );

    private static string Standing(RunStatus run)
    {
        var progress = new RunProgress(run.Progress);
        var tasks = $"{NumberText.Whole(progress.Done)} of {Labels.Count(progress.Total, "task", "tasks")} done";
        return run switch
        {
            { State: RunState.Queued } => "Waiting for a coordinator to take it up",
            { State: RunState.Running } => $"{tasks}, {Labels.Count(run.Workers, "worker", "workers")} attached",
            { State: RunState.Finished, Ended: { } ended } => $"Took {Duration(ended - run.Submitted)}",
            { State: RunState.Partial } => "Some analyses failed; the others have results",
            _ => progress.Total > 0 ? $"Stopped with {tasks}" : "Stopped before its first task",
        };
    }

    private static void WriteFailures(Html html, RunStatus run)
    {
        var failures = run.Failures.Where(failure => failure.Reason != run.Reason).ToList();
        if (run.Reason is null && failures.Count == 0)
            return;
        if (run is { State: RunState.Cancelled, Reason: not null })
        {
            html.Add($"<p id=cancelled>{run.Reason}</p>");
            return;
        }

        var heading =
            run.Reason is null ? "Some tasks failed"
            : run.State == RunState.Partial ? "Some results are missing"
            : run.BadInput ? "The study or its data needs a change"
            : "The run could not finish";
        html.Add($"<div id=failures class='alert failed'><b>{heading}</b>");
        if (run.Reason is not null)
            html.Add($"<p class=message>{run.Reason}</p>");
        html.Add($"<ul>");
        foreach (var failure in failures)
            html.Add(
                $"<li>{failure.Reason} <span class=muted>({Labels.Count(failure.Tasks, "task", "tasks")})</span></li>"
            );
        html.Add($"</ul></div>");
    }

    private static void WriteProgress(Html html, RunStatus run)
    {
        if (run.Progress.Count == 0)
            return;
        html.Add(
            $"<section id=progress><h2>Tasks</h2><table class=tasks><thead><tr><th>Kind</th>"
                + $"<th>Progress</th><th>Done</th><th>Reused</th><th>Failed</th></tr></thead><tbody>"
        );
        foreach (var kind in run.Progress)
        {
            var name = Labels.Kind(kind.Kind);
            var reused = run.Tasks.FirstOrDefault(tally => tally.Kind == kind.Kind)?.Reused ?? 0;
            html.Add(
                $"<tr><th scope=row>{name} <small>{Purpose(kind.Kind)}</small></th><td>"
                    + $"<progress aria-label='{name}' value={kind.Done} max={kind.Total}></progress></td>"
            );
            html.Add(
                $"<td>{NumberText.Whole(kind.Done)} of {NumberText.Whole(kind.Total)}</td>"
                    + $"<td>{NumberText.Whole(reused)}</td>"
            );
            html.Add($"<td class='{(kind.Failed > 0 ? "failed" : "")}'>{NumberText.Whole(kind.Failed)}</td></tr>");
        }

        html.Add($"</tbody></table></section>");
    }

    private static string Purpose(TaskKind kind) =>
        kind switch
        {
            TaskKind.Prepare => "reads and checks the data",
            TaskKind.Propensity => "models who is treated",
            TaskKind.Nuisance => "models each outcome",
            TaskKind.Sums => "scores the held-out rows",
            TaskKind.Candidate => "fits and chooses the density models",
            TaskKind.Effect => "estimates means, quantiles, densities and distances",
            _ => "",
        };
}
