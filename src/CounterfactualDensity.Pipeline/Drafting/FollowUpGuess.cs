using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Data.Values;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Studies;
using static System.FormattableString;

namespace CounterfactualDensity.Pipeline.Drafting;

/// <summary>Two columns whose names and values look like a time to an event and what ended it.</summary>
/// <param name="Codes">What the second column's values seem to mean.</param>
/// <param name="Horizon">A round time that a fifth of the rows or more reach.</param>
internal sealed record FollowUpGuess(ColumnSketch Time, ColumnSketch Ending, EventSpec Codes, double Horizon)
{
    private const int MostCodes = 6;
    private const double HorizonQuantile = 0.8;

    private static readonly string[] TimeWords =
    [
        "time",
        "years",
        "months",
        "weeks",
        "days",
        "futime",
        "followup",
        "follow",
        "fu",
        "survival",
        "surv",
        "duration",
        "stime",
        "survtime",
        "aval",
    ];

    private static readonly string[] EventWords =
    [
        "event",
        "status",
        "died",
        "death",
        "dead",
        "cause",
        "cens",
        "censor",
        "fustat",
        "failure",
        "relapse",
    ];

    // In these, 1 marks the rows without the event.
    private static readonly string[] CensoringWords = ["censored", "cnsr"];
    private static readonly string[] FillerWords = ["to", "of", "up", "in", "at", "is", "vital"];
    private static readonly string[] CensoredLevels = ["censored", "alive", "living", "none"];

    /// <summary>The likeliest pair, or null. One that holds the wanted column comes first.</summary>
    public static FollowUpGuess? Find(IReadOnlyList<ColumnSketch> columns, ColumnSketch? wanted)
    {
        var pairs =
            from time in columns.Index()
            where time.Item is { Column.Type: ColumnType.Number, IsIdentifier: false, Distinct: > MostCodes }
            where time.Item.Words.Any(TimeWords.Contains)
            from ending in columns.Index()
            where ending.Item.Distinct is >= 2 and <= MostCodes && AreNamedAsPair(time.Item.Words, ending.Item.Words)
            orderby time.Item == wanted || ending.Item == wanted descending, time
                .Item.Words.Intersect(ending.Item.Words)
                .Count() descending, Math.Abs(time.Index - ending.Index)
            select Of(time.Item, ending.Item);
        return pairs.FirstOrDefault(guess => guess is not null);
    }

    public bool Holds(ColumnSketch? column) => column == Time || column == Ending;

    // Any other word must be in both names, as in os_months and os_status. That passes over marital_status.
    private static bool AreNamedAsPair(string[] time, string[] ending) =>
        time.Except([.. TimeWords, .. EventWords, .. FillerWords]).All(ending.Contains)
        && ending.Except([.. EventWords, .. CensoringWords, .. FillerWords]).All(time.Contains)
        && ending.Except([.. TimeWords, .. FillerWords]).Any();

    private static FollowUpGuess? Of(ColumnSketch time, ColumnSketch ending)
    {
        double[] times = [.. time.Column.Load().Where(own => !double.IsNaN(own)).Order()];
        var reached = times[(int)(HorizonQuantile * times.Length)];
        if (times[0] < 0 || reached <= 0 || CodesOf(ending) is not { } codes)
            return null;
        var unit = Math.Pow(10, Math.Floor(Math.Log10(reached)));
        return new FollowUpGuess(time, ending, codes, EventGrid.Tidy(unit * Math.Floor(reached / unit)));
    }

    private static EventSpec? CodesOf(ColumnSketch ending)
    {
        var column = ending.Column;
        string[] levels =
            column.Type == ColumnType.Category
                ? [.. column.Levels]
                :
                [
                    .. column
                        .Load()
                        .Where(code => !double.IsNaN(code))
                        .Distinct()
                        .Order()
                        .Select(code => Invariant($"{code}")),
                ];
        var plain = new EventSpec(column.Name);
        if (levels.Length == 2 && levels.Select(OutcomeWords.YesOrNo).Order().SequenceEqual([0, 1]))
        {
            string[] rising = [.. levels.OrderBy(OutcomeWords.YesOrNo)];
            return ending.Words.Any(CensoringWords.Contains)
                ? plain with
                {
                    Of = [rising[0]],
                    Censored = [rising[1]],
                }
                : plain;
        }

        var censored = levels is ["0", ..] or ["1", "2"]
            ? levels[0]
            : Array.Find(levels, level => CensoredLevels.Contains(level.ToLowerInvariant()));
        return censored is null
            ? null
            : plain with
            {
                Of = [levels.First(level => level != censored)],
                Censored = [censored],
            };
    }
}
