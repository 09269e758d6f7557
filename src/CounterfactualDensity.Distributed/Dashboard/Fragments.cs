using System.Globalization;
using CounterfactualDensity.Reporting;
using static System.FormattableString;

namespace CounterfactualDensity.Distributed.Dashboard;

/// <summary>What several pages show alike.</summary>
internal static class Fragments
{
    /// <param name="state">A run's or a firing's; they share their names.</param>
    public static Html State(Enum state)
    {
        var name = state.ToString().ToLowerInvariant();
        var tone = name switch
        {
            "finished" => "good",
            "running" => "live",
            "partial" => "caution",
            "failed" => "failed",
            _ => "suppressed",
        };
        return new Html().Add($"<mark class={tone}>{name}</mark>");
    }

    public static string Time(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd HH:mm:ss 'UTC'", CultureInfo.InvariantCulture);

    public static string Duration(TimeSpan span) =>
        span.TotalMinutes switch
        {
            < 1 => Invariant($"{Math.Max(0, span.TotalSeconds):0.0} s"),
            < 60 => Invariant($"{span.Minutes} min {span.Seconds} s"),
            _ => Invariant($"{(long)span.TotalHours} h {span.Minutes} min"),
        };
}
