using CounterfactualDensity.Cli.Terminal;
using CounterfactualDensity.Distributed.Schedules;
using static CounterfactualDensity.Cli.Terminal.TextTable;

namespace CounterfactualDensity.Cli.Schedules;

/// <summary>
/// Schedules and their history for the terminal. Text of any length stands outside tables, which would shorten it.
/// </summary>
internal static class ScheduleText
{
    public static string List(IReadOnlyList<ScheduleView> schedules) =>
        schedules.Count == 0 ? "There are no schedules.\n" : string.Join('\n', schedules.Select(Of));

    public static string Of(ScheduleView schedule)
    {
        var team = $"  team  {schedule.Team}{(schedule.Owner is null ? "" : $", added by {schedule.Owner}")}";
        if (schedule.Problem is { } problem)
            return Lines(schedule.Name, team, $"  cannot fire: {problem}");
        var last = schedule.Last;
        return Lines(
            schedule.Name,
            team,
            $"  when  {schedule.Cron} ({schedule.TimeZone})",
            $"  data  {schedule.Data}",
            schedule.Paused ? "  next  paused" : $"  next  {Time(schedule.Next)} UTC",
            $"  last  {(last is null ? "none yet" : $"{Time(last.Due)} UTC, {State(last)}. {Outcome(last)}")}",
            schedule.Warning is null ? null : $"  Warning: {schedule.Warning}",
            schedule.DataShiftedFrom is { } sound
                ? $"  Caution: the data has shifted since run {sound}. "
                    + $"If that is right: cfdensity schedule accept {schedule.Name}"
                : null
        );
    }

    public static string NextRun(ScheduleView schedule) =>
        schedule.Paused ? "It is paused." : $"It is next due at {Time(schedule.Next)} UTC.";

    public static string Started(ScheduleView schedule) =>
        $"Run {schedule.Last?.Number} has started. Follow it with: cfdensity schedule show {schedule.Name}";

    public static string History(IReadOnlyList<HistoryEntry> history)
    {
        if (history.Count == 0)
            return "It has not run yet.\n";
        var table = new TextTable("number", "due (UTC)", "state", "run");
        foreach (var entry in history)
            table.Add($"{entry.Number}", Time(entry.Due), State(entry), entry.Run ?? "-");
        var lines = table.ToText().Split('\n');
        var width = lines.Max(line => line.Length) + 2;
        return string.Concat(
            lines.Zip(history.Select(Outcome).Prepend("outcome"), (line, outcome) =>
                Lines(line.PadRight(width) + outcome)
            )
        );
    }

    private static string State(HistoryEntry entry) => entry.State.ToString().ToLowerInvariant();

    private static string Outcome(HistoryEntry entry) =>
        string.Join(
            ' ',
            new[]
            {
                entry.Summary,
                entry.Reason,
                entry.Missed > 0 ? $"Stands in for earlier due times: {entry.Missed}." : null,
            }.OfType<string>()
        );
}
