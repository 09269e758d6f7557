using CounterfactualDensity.Influence;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Summaries;
using static System.FormattableString;

namespace CounterfactualDensity.Diagnostics;

/// <summary>
/// Whether an arm has the events and the follow-up for its risk by the horizon. No caution gives a count.
/// </summary>
internal static class FollowUpChecks
{
    public const string Events = "events";
    public const string Uncensored = "uncensored_to_horizon";
    public const string BeyondFollowUp = "beyond_follow_up";

    private const double FewestEvents = 10;
    private const double LeastUncensored = 0.05;
    private const double MostBeyondFollowUp = 0.02;

    // So few at risk are a matter of censoring, and not of nearly everyone having had the event, if most are censored.
    private const double FewestAtRisk = 10;
    private const double MostlyCensored = 0.5;

    /// <summary>None unless the outcome is a time to an event.</summary>
    public static IEnumerable<Check> Of(DiagnosticSums total, Timeline? timeline)
    {
        if (timeline is null || total.FollowUp is not { } sums)
            yield break;

        var tables = Enumerable
            .Range(0, total.Arms)
            .Where(arm => sums.RowsFrom(arm, 0) > 0)
            .ToDictionary(arm => arm, arm => new LifeTable(sums, timeline, arm));
        var shorter = timeline.Marks[..^1].LastOrDefault(mark => tables.Values.All(table => IsReached(table, mark)));
        var advice =
            shorter > 0 ? Invariant($"Take a shorter `horizon`, such as {shorter}.") : "Take a much shorter `horizon`.";
        foreach (var (arm, table) in tables)
        {
            var events = sums.Rows(arm, Exit.Event);
            var few = Invariant($"An arm has fewer than {FewestEvents} events, so its intervals are rough.");
            yield return new Check(arm, Events, "", events, FewestEvents, events < FewestEvents ? few : null);

            var isReached = IsReached(table, timeline.Horizon);
            yield return new Check(
                arm,
                Uncensored,
                "",
                table.Uncensored(timeline.Horizon),
                LeastUncensored,
                isReached ? null : $"Almost nobody in an arm is followed to the horizon. {advice}"
            );

            var beyond = sums.BeyondReach(arm) / total[arm, ArmSum.Inverse];
            yield return new Check(
                arm,
                BeyondFollowUp,
                "",
                beyond,
                MostBeyondFollowUp,
                beyond > MostBeyondFollowUp && isReached
                    ? "Some kinds of people, such as late entrants, are next to never followed to the horizon, "
                        + "so the estimate leans on the model of the event for them. "
                        + "A shorter `horizon` needs less of it."
                    : null
            );
        }
    }

    private static bool IsReached(LifeTable table, double mark) =>
        table.Uncensored(mark) >= (table.AtRisk(mark) < FewestAtRisk ? MostlyCensored : LeastUncensored);
}
