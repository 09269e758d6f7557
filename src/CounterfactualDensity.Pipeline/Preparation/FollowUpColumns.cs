using CounterfactualDensity.Data;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Studies;
using static System.FormattableString;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>A time and its event, read together for the rows of a cohort, and checked.</summary>
/// <param name="Times">NaN where either is missing.</param>
internal sealed record FollowUpColumns(double[] Times, Cause[] Causes)
{
    /// <exception cref="InputException">
    /// A time is negative, a code unknown, or the horizon beyond all follow-up.
    /// </exception>
    public static FollowUpColumns Read(Cohort cohort, TableColumn time, TableColumn ending, OutcomeSpec spec)
    {
        double[] times = [.. cohort.Load(time)];
        if (cohort.LocateFirst(row => times[row] < 0) is { } negative)
        {
            throw new InputException(
                $"The time in column {Names.Quote(time.Name)} is negative at {negative}. Follow-up starts at 0: "
                    + "correct it, or if it means a missing value, list it under data: missing_in."
            );
        }

        var meanings = EventCodes.Of(ending, spec.Event!);
        var levels = cohort.Load(ending);
        if (cohort.LocateFirst(row => !double.IsNaN(levels[row]) && meanings[(int)levels[row]] is null) is { } unknown)
        {
            throw new InputException(
                $"The event code in column {Names.Quote(ending.Name)} is unknown at {unknown}. "
                    + EventCodes.AdviceOnUnknown(spec.Event!)
            );
        }

        var causes = new Cause[times.Length];
        for (var row = 0; row < times.Length; row++)
        {
            if (double.IsNaN(levels[row]))
                times[row] = double.NaN;
            else
                causes[row] = meanings[(int)levels[row]]!.Value;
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

        return new FollowUpColumns(times, causes);
    }

    /// <summary>The rows that another event removes by the horizon.</summary>
    public int Competing(double horizon) =>
        Times.Where((time, row) => Causes[row] == Cause.Competing && time <= horizon).Count();
}
