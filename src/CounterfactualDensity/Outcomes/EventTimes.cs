using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Outcomes;

/// <summary>What ends a row's follow-up, as the data says it.</summary>
internal enum Cause : byte
{
    Censored,
    Event,
    Competing,
}

/// <summary>A time to an event, made ready to fit. It sees the follow-up alone, never the treatment.</summary>
/// <param name="Grid">With its <see cref="OutcomeGrid.Timeline"/>.</param>
/// <param name="Values">Each row's follow-up, as the timeline codes it. NaN is missing.</param>
internal sealed record EventTimes(OutcomeGrid Grid, double[] Values)
{
    // With the cells' own ends, no step holds more than about this part of the exits.
    private const int ExitSteps = 64;

    /// <param name="times">Not negative, and in random order. NaN is missing.</param>
    /// <param name="wanted">The times at which the risk is asked for.</param>
    /// <exception cref="UnusableOutcomeException">No row has the event by the horizon.</exception>
    public static EventTimes Of(
        double[] times,
        Cause[] causes,
        double horizon,
        IEnumerable<double> wanted,
        int largestModelSize
    )
    {
        var last = Math.BitDecrement(horizon);
        var withEvent = Gather.Where(times.Length, row => causes[row] == Cause.Event && times[row] <= horizon);
        if (withEvent.Length == 0)
            throw new UnusableOutcomeException("No row has the event by the `horizon`. Check `event`, or lengthen it.");

        var events = Array.ConvertAll(withEvent, row => Math.Min(times[row] + 0.0, last));
        var exits = ValueCounts.Of(times, time => time <= horizon);
        var cells = Math.Max(GridChoice.CellsFor(times.Length), 4 * largestModelSize);
        var grid = EventGrid.Choose(events, exits, horizon, wanted, cells);
        var timeline = StepsOf(grid, events, exits);
        return new EventTimes(grid with { Timeline = timeline }, Coded(timeline, times, causes));
    }

    /// <summary>Whether nobody is followed so far. That does no harm if nobody is censored either.</summary>
    public static bool IsBeyondFollowUp(double[] times, Cause[] causes, double horizon) =>
        !Array.Exists(times, time => time >= horizon)
        && times.Where((time, row) => causes[row] == Cause.Censored && !double.IsNaN(time)).Any();

    private static Timeline StepsOf(OutcomeGrid grid, double[] events, ValueCounts exits)
    {
        var horizon = grid.Scale.High;
        var marks = Marks(horizon);
        var quantiles = Enumerable.Range(0, ExitSteps).Select(step => exits.AtRank(step * exits.Total / ExitSteps));
        double[] ends =
        [
            .. grid.Edges[1..^1]
                .Select(grid.Scale.FromUnit)
                .Concat(quantiles)
                .Concat(marks[1..].Select(mark => mark * (1 - 1e-12)))
                .Append(0)
                .Append(horizon)
                .Distinct()
                .Order(),
        ];

        var timeline = new Timeline(ends, new double[ends.Length], marks);
        var counts = new int[ends.Length];
        foreach (var time in events)
        {
            var step = timeline.StepOf(time);
            timeline.EventTimes[step] += (time - timeline.EventTimes[step]) / ++counts[step];
        }

        return timeline;
    }

    // The smallest of 1, 2 and 5 times a power of ten that gives at most six stretches.
    private static double[] Marks(double horizon)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(horizon / 6.5)));
        var spacing = power * ((int[])[1, 2, 5, 10]).First(multiple => multiple * power >= horizon / 6.5);
        var marks = Enumerable.Range(0, 8).Select(index => EventGrid.Tidy(index * spacing));
        return [.. marks.Where(mark => mark < horizon - spacing / 4), horizon];
    }

    // A row that is censored inside a step was at risk of a part of its events. Counting it in or out of all of them
    // would bias the hazard, so just that part of such rows is counted in, by carrying the remainders along.
    private static double[] Coded(Timeline timeline, double[] times, Cause[] causes)
    {
        var horizon = timeline.Horizon;
        double[] ended = [.. times.Where((time, row) => causes[row] != Cause.Censored && time <= horizon)];
        Array.Sort(ended);
        var endedBy = Array.ConvertAll(timeline.Ends, EndedBy);
        var carried = Array.ConvertAll(timeline.Ends, _ => 0.5);

        var values = new double[times.Length];
        for (var row = 0; row < values.Length; row++)
        {
            var time = times[row] + 0.0;
            values[row] = causes[row] switch
            {
                _ when double.IsNaN(time) => time,
                _ when time > horizon => horizon,
                Cause.Event => Math.Min(time, timeline.LastEventTime),
                Cause.Competing => Timeline.Code(timeline.StepOf(time), Exit.Competing),
                _ when timeline.StepOf(time) == timeline.Steps - 1 => horizon,
                _ => Censored(time),
            };
        }

        return values;

        int EndedBy(double time) => Bisection.FirstIndex(ended.Length, index => ended[index] > time);

        double Censored(double time)
        {
            var step = timeline.StepOf(time);
            var before = step == 0 ? 0 : endedBy[step - 1];
            carried[step] += (double)(EndedBy(time) - before) / Math.Max(endedBy[step] - before, 1);
            if (carried[step] < 1)
                return Timeline.Code(step, Exit.CensoredBefore);
            carried[step]--;
            return Timeline.Code(step, Exit.CensoredAfter);
        }
    }
}
