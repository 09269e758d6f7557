using CounterfactualDensity.Data;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Studies;
using static System.FormattableString;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>A time and its event, read together for the rows of a cohort, and checked.</summary>
/// <param name="Times">NaN where either is missing.</param>
/// <param name="HasLopsidedBlanks">Whether the censored lack their time more or less often than the others.</param>
internal sealed record FollowUpColumns(double[] Times, Cause[] Causes, bool HasLopsidedBlanks)
{
    // Shares of blank times differ if they are this far apart, and by this many standard errors.
    private const double LeastGap = 0.02;
    private const double LeastErrors = 3.3;

    /// <exception cref="InputException">
    /// A time is negative, a code unknown, the horizon beyond all follow-up, or the censored are all blank.
    /// </exception>
    public static FollowUpColumns Read(
        Cohort cohort,
        ColumnLoader loader,
        TableColumn time,
        TableColumn ending,
        OutcomeSpec spec
    )
    {
        double[] times = [.. loader.Load(time)];
        if (cohort.LocateFirst(row => times[row] < 0) is { } negative)
        {
            throw new InputException(
                $"The time in column {Names.Quote(time.Name)} is negative at {negative}. Follow-up starts at 0: "
                    + "correct it, or if it means a missing value, list it under data: missing_in."
            );
        }

        var meanings = EventCodes.Of(ending, spec.Event!);
        var levels = loader.Load(ending);
        if (cohort.LocateFirst(row => !double.IsNaN(levels[row]) && meanings[(int)levels[row]] is null) is { } unknown)
        {
            throw new InputException(
                $"The event code in column {Names.Quote(ending.Name)} is unknown at {unknown}. "
                    + EventCodes.AdviceOnUnknown(spec.Event!)
            );
        }

        var causes = new Cause[times.Length];
        var blanks = new int[2];
        var coded = new int[2];
        for (var row = 0; row < times.Length; row++)
        {
            if (double.IsNaN(levels[row]))
            {
                times[row] = double.NaN;
                continue;
            }

            causes[row] = meanings[(int)levels[row]]!.Value;
            var ended = causes[row] == Cause.Censored ? 0 : 1;
            coded[ended]++;
            blanks[ended] += double.IsNaN(times[row]) ? 1 : 0;
        }

        // Files often leave the time or the code blank where nothing happened. Every row that is left had the event.
        var hasCensored = coded[0] > blanks[0];
        if (
            !hasCensored
            && spec.Event!.Censored is not []
            && cohort.LocateFirst(row => double.IsNaN(times[row])) is { } blank
        )
        {
            throw new InputException(
                $"Column {Names.Quote(time.Name)} or {Names.Quote(ending.Name)} is blank at {blank}, "
                    + "and no row with both is censored. "
                    + "Give those without the event the time at which follow-up stopped, and the code for censored. "
                    + "If the blanks are unknown and nobody is censored, say so with censored: []."
            );
        }

        var horizon = spec.Horizon!.Value;
        if (EventTimes.IsBeyondFollowUp(times, causes, horizon))
        {
            var longest = times.Max();
            throw new InputException(
                Invariant($"The horizon, {horizon}, lies beyond all follow-up in column {Names.Quote(time.Name)}, ")
                    + $"whose longest is at {cohort.LocateFirst(row => times[row] == longest)}. "
                    + "Shorten it, and check that it is in the column's units."
            );
        }

        return new FollowUpColumns(times, causes, AreLopsided(blanks, coded));
    }

    /// <summary>The rows that another event removes by the horizon.</summary>
    public int Competing(double horizon) =>
        Times.Where((time, row) => Causes[row] == Cause.Competing && time <= horizon).Count();

    // Each array has the censored, then the others.
    private static bool AreLopsided(int[] blanks, int[] rows)
    {
        if (rows.Contains(0))
            return false;

        var gap = Math.Abs((double)blanks[0] / rows[0] - (double)blanks[1] / rows[1]);
        var pooled = (double)blanks.Sum() / rows.Sum();
        var error = Math.Sqrt(pooled * (1 - pooled) * (1.0 / rows[0] + 1.0 / rows[1]));
        return gap > Math.Max(LeastGap, LeastErrors * error);
    }
}
