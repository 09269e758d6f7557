using CounterfactualDensity.Data;

namespace CounterfactualDensity.Pipeline.Studies;

/// <summary>What an outcome that is a time to an event needs, and what it cannot take.</summary>
internal static class EventRules
{
    public static void Check(Study study, OutcomeSpec outcome, string path, RuleList broken)
    {
        if (outcome.Event is not { } ending)
        {
            if (outcome is not { Horizon: null, Times: null })
                broken.Add(
                    path,
                    "horizon and times apply only to a time to an event. Add its column, as in event: died"
                );
            return;
        }

        CheckHorizon(outcome, path, broken);
        CheckCodes(ending, path + ".event", broken);
        if (Names.Same(ending.Column, outcome.Column) && ending.Column.Length > 0)
            broken.Add(path + ".event", "the time and the event need a column each.");
        if (outcome is not { Transform: null, Range: null, Atoms: null, Levels: null, Intervals.Count: 0 })
        {
            broken.Add(
                path,
                "a time to an event runs from 0 to its horizon, so it takes no transform, range, atoms, levels "
                    + "or intervals. For the risk by a time, use times."
            );
        }

        if (study.SensitivityOdds.Count > 0)
        {
            broken.Add(
                "sensitivity",
                "sensitivity does not cover a time to an event. "
                    + $"Give {Names.Quote(outcome.Name ?? outcome.Column)} a study of its own."
            );
        }
    }

    private static void CheckHorizon(OutcomeSpec outcome, string path, RuleList broken)
    {
        if (outcome.Horizon is not { } horizon)
            broken.Add(path, "a time to an event needs a horizon, in its column's units. Add it, as in horizon: 5");
        else if (horizon is < 1e-9 or > 1e15)
            broken.Add(path + ".horizon", "horizon must be above 0, and in the time column's own units.");
        else if (outcome.Times is { } times && (times.Count == 0 || times.Any(time => time <= 0 || time > horizon)))
            broken.Add(path + ".times", "times needs one or more numbers above 0, and none beyond the horizon.");
        broken.Distinct(path + ".times", outcome.Times ?? []);
    }

    private static void CheckCodes(EventSpec ending, string path, RuleList broken)
    {
        string[] codes = [.. ending.Of ?? [], .. ending.Censored ?? [], .. ending.Competing ?? []];
        broken.AtMost(path, codes.Length, StudyLimits.ListLength);
        if (ending is { Of.Count: 0 } or { Of: null, Censored: not null } or { Of: null, Competing: not null })
            broken.Add(path, "event needs the event's own code beside the others. Add it, as in of: 1");
        else if (ending.Censored is null && codes.Contains("0"))
            broken.Add(path, "here 0 is an event, so say which codes mean censored, as in censored: [1]");
        else if (codes.Select(Names.Tidy).Distinct().Count() < codes.Length)
            broken.Add(path, "event lists a code twice. Keep each under only one of its keys.");
    }
}
