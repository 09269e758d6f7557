using CounterfactualDensity.Cli.Terminal;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Cli.Cluster;

internal static class StatusText
{
    public static string List(IReadOnlyList<RunStatus> runs)
    {
        if (runs.Count == 0)
            return "There are no runs.\n";
        var hasTeams = runs.Any(run => run.Team != runs[0].Team);
        var table = new TextTable("state", "submitted (UTC)", "tasks", "study", "owner", "team");
        foreach (var run in runs)
        {
            var progress = new RunProgress(run.Progress);
            table.Add(
                State(run),
                TextTable.Time(run.Submitted),
                $"{progress.Done}/{progress.Total}",
                run.Name,
                run.Owner ?? "",
                hasTeams ? run.Team : ""
            );
        }

        // Ids stand outside the table, which would shorten a long one.
        string[] ids = ["run", .. runs.Select(run => TextTable.OneLine(run.Id))];
        var width = ids.Max(id => id.Length) + 2;
        var lines = ids.Zip(table.ToText().Split('\n'), (id, line) => $"{id.PadRight(width)}{line}\n");
        var reasons = runs.Where(run => run is { State: RunState.Partial or RunState.Failed, Reason: not null })
            .Select(run => $"{run.Id}: {run.Reason}");
        return string.Concat(lines) + TextTable.Lines(runs.Select(run => run.Notice).Distinct().Concat(reasons));
    }

    public static string Of(RunStatus run)
    {
        var table = new TextTable("task", "done", "of", "reused", "failed");
        foreach (var kind in run.Progress)
        {
            var reused = run.Tasks.FirstOrDefault(tally => tally.Kind == kind.Kind)?.Reused ?? 0;
            table.Add(
                Labels.Kind(kind.Kind),
                $"{kind.Done}",
                $"{kind.Total}",
                $"{reused}",
                kind.Failed > 0 ? $"{kind.Failed}" : ""
            );
        }

        var workers = run.State == RunState.Running ? $", workers attached: {run.Workers}" : "";
        return TextTable.Lines($"{run.Id} ({run.Name}): {State(run)}{workers}")
            + TextTable.Lines($"  submitted {TextTable.Time(run.Submitted)} UTC {run.Attribution()}")
            + (run.Progress.Count > 0 ? table.ToText("  ") : "")
            + TextTable.Lines(run.Warning, run.Notice, run.Reason)
            + Failures(run);
    }

    public static string Failures(RunStatus run) =>
        string.Concat(
            run.Failures.Where(failure => failure.Reason != run.Reason)
                .Select(failure => TextTable.Lines($"{failure.Reason} Tasks affected: {failure.Tasks}."))
        );

    public static string State(RunStatus run) => run.State.ToString().ToLowerInvariant();
}
