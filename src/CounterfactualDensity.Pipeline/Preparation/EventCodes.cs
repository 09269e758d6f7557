using CounterfactualDensity.Data;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Data.Tables;
using CounterfactualDensity.Data.Values;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>What each level of an event's column means. No message names a level, which is a row's value.</summary>
internal static class EventCodes
{
    /// <summary>By level. Null where the study does not say.</summary>
    public static Cause?[] Of(TableColumn column, EventSpec spec) =>
        spec.Of is null ? YesOrNo(column) : Listed(column, spec);

    public static string AdviceOnUnknown(EventSpec spec) =>
        spec.Of is null
            ? "It must be 1 or Yes for the event, and 0 or No for censored. For other codes, or for events that "
                + $"compete, write event: {{column: {spec.Column}, of: ..., censored: [...]}}."
            : "List it under of, censored or competing, or if it means a missing value, under data: missing_in.";

    // Labels of Yes and No outweigh their codes, and other labels do not.
    private static Cause?[] YesOrNo(TableColumn column)
    {
        var byLabel =
            column.Codes.Count == 0
            || column.Levels.Any(label => OutcomeWords.YesOrNo(label) is not null && !NumberParser.IsNumber(label));
        return
        [
            .. (byLabel ? column.Levels : column.Codes).Select(text =>
                (NumberParser.Typed(text) ?? OutcomeWords.YesOrNo(text)) switch
                {
                    0 => Cause.Censored,
                    1 => Cause.Event,
                    _ => (Cause?)null,
                }
            ),
        ];
    }

    private static Cause?[] Listed(TableColumn column, EventSpec spec)
    {
        var causes = new Cause?[column.Levels.Count];
        var hasCensored = Mark(spec.Censored ?? ["0"], Cause.Censored);
        Mark(spec.Competing ?? [], Cause.Competing);
        if (!Mark(spec.Of!, Cause.Event))
            throw new InputException(
                $"No row of the event column {Names.Quote(column.Name)} has a code that `of` lists. "
                    + "Write it as the data does."
            );
        if (spec.Competing is not null)
            return causes;

        // A slip in the code for censored would turn every censored row into a competing event.
        if (!hasCensored && spec.Censored is not [] && causes.Contains(null))
        {
            throw new InputException(
                $"No row of the event column {Names.Quote(column.Name)} has a code that means censored, which is 0 "
                    + "unless censored lists others. List them, or write censored: [] if no row is."
            );
        }

        return Array.ConvertAll(causes, cause => (Cause?)(cause ?? Cause.Competing));

        bool Mark(IReadOnlyList<string> codes, Cause cause)
        {
            var levels = codes.SelectMany(code => LevelTest.Find(column, code, countsAsWritten: false)).ToList();
            levels.ForEach(level => causes[level] = cause);
            return levels.Count > 0;
        }
    }
}
