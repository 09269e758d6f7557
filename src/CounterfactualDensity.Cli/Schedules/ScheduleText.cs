using System.Globalization;
using CounterfactualDensity.Cli.Terminal;
using CounterfactualDensity.Distributed.Schedules;

namespace CounterfactualDensity.Cli.Schedules;

/// <summary>
/// Schedules and their history for the terminal. Text of any length stands outside tables, which would shorten it.
/// </summary>
internal static class ScheduleText
{
    public static string List(IReadOnlyList<ScheduleView> schedules)
    {
        if (schedules.Count == 0)
            return "There are no schedules.\n";
        return string.Join(
            '\n',
            schedules.Select(schedule =>
                Line(schedule.Name)
                + (
                    schedule.Problem is { } problem
                        ? Line($"  cannot fire: {problem}")
                        : Line($"  when  {schedule.Cron} ({schedule.TimeZone})")
                            + Line($"  data  {schedule.Data}")
                            + Line($"  next  {Time(schedule.Next)} UTC")
                            + Line(
                                "  last  "
                                    + (
                                        schedule.Last is { } last
                                            ? $"{Time(last.Due)} UTC, {State(last)}. {Outcome(last)}"
                                            : "none yet"
                                    )
                            )
                )
            )
        );
    }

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
                Line(line.PadRight(width) + outcome)
            )
        );
    }

    public static string Time(DateTimeOffset? time) =>
        time?.UtcDateTime.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture) ?? "never";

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

    private static string Line(string text) => TextTable.OneLine(text).TrimEnd() + "\n";
}
