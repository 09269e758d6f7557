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

    /// <summary>A line of small print on whose something is.</summary>
    public static Html Maker(string? owner, string team) =>
        new Html().Add($"<small>{(owner is null ? "" : owner + ", ")}team {team}</small>");

    /// <summary>A button that asks, and then calls the API. Only a key that may write is shown it.</summary>
    /// <param name="then">The page to go to afterwards; the same one if null.</param>
    public static Html Change(string label, string method, string path, string question, string? then = null) =>
        new Html().Add(
            $"<button id='{method}-{path}' class='writes danger' data-method={method} data-path='{path}' "
                + $"data-then='{then}' data-question='{question}'>{label}</button>"
        );

    /// <summary>A button that posts to the API without asking, for what is easily undone.</summary>
    /// <param name="id">The same for a button and its opposite, so that the focus stays on it.</param>
    public static Html Post(string id, string label, string path) =>
        new Html().Add($"<button id='{id}' class=writes data-method=POST data-path='{path}'>{label}</button>");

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
