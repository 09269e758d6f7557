using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Outcomes;

/// <summary>
/// Chooses the cells of a time to an event. They end at the times whose risk is wanted, so that those risks are exact.
/// Where times are whole days or months, a cell ends on one, and so holds the events that were recorded up to it.
/// </summary>
internal static class EventGrid
{
    /// <summary>How far an edge lies beyond the time that its cell ends with, on the unit scale.</summary>
    public const double Hair = 1e-9;

    private const double NarrowestCell = 1e-4;

    // Times are whole units if this share of the rows have one that so many share.
    private const double TiedShare = 0.9;
    private const int RowsOfTie = 5;

    // Events at the very start are a point mass if they are more than a cell would hold unnoticed.
    private const int FewestAtStart = 10;
    private const double LeastShareAtStart = 0.01;

    /// <param name="events">The times of the events, all below the horizon.</param>
    /// <param name="exits">The times of all rows that leave by the horizon, for any reason.</param>
    /// <param name="wanted">The times at which the risk is asked for.</param>
    public static OutcomeGrid Choose(
        double[] events,
        ValueCounts exits,
        double horizon,
        IEnumerable<double> wanted,
        int cells
    )
    {
        var atStart = events.AsSpan().Count(0.0);
        var hasStart = atStart >= Math.Max(FewestAtStart, LeastShareAtStart * events.Length) && atStart < events.Length;
        var sample = ValueCounts.Of(events, time => time > 0 || !hasStart);
        var scale = new OutcomeScale(OutcomeTransform.None, 0, horizon);

        var cuts = CellEdges.Of(sample, scale, null, cells)[1..^1];
        if (Ties(exits) is { } ties)
        {
            cuts = Array.ConvertAll(cuts, cut => scale.ToUnit(Nearest(ties, scale.FromUnit(cut))) + Hair);
            wanted = wanted.Select(time => Tied(ties, events, time));
        }

        double[] stated = [.. wanted.Where(time => time < horizon).Select(time => scale.ToUnit(time) + Hair)];
        var grid = new OutcomeGrid(
            scale,
            Edges(cuts, stated),
            hasStart ? [0, horizon] : [horizon],
            horizon,
            horizon / 4
        );
        return grid with { Heaps = HeapSearch.Find(sample, grid, Lattice.Find(sample)) };
    }

    /// <summary>How many cells end by a time. For a wanted time, they hold just the events up to it.</summary>
    public static int CellsBy(OutcomeGrid grid, double time) =>
        Bisection.FirstIndex(grid.Cells, cell => grid.Edges[cell + 1] > grid.Scale.ToUnit(time) + 2 * Hair);

    /// <summary>The time that each cell ends with, without the hair: [Cells].</summary>
    public static double[] CellEnds(OutcomeGrid grid) =>
        [.. grid.Edges[1..^1].Select(edge => Tidy(grid.Scale.FromUnit(edge - Hair))), grid.Scale.High];

    /// <summary>Takes off what rounding has left on a time that was a short decimal.</summary>
    public static double Tidy(double time) => time is > 1e-12 and < 1e24 ? (double)(decimal)time : time;

    private static double[]? Ties(ValueCounts exits)
    {
        var tied = Gather.Where(exits.Distinct, index => exits.Counts[index] >= RowsOfTie);
        return tied.Sum(index => exits.Counts[index]) >= TiedShare * exits.Total
            ? Gather.Rows(exits.Values, tied)
            : null;
    }

    private static double Nearest(double[] rising, double time) => rising.MinBy(own => Math.Abs(own - time));

    // An edge between two whole units would leave an empty cell, so it moves down if that passes no event.
    private static double Tied(double[] ties, double[] events, double time)
    {
        var below = Array.FindLast(ties, own => own <= time);
        return below > 0 && !Array.Exists(events, own => own > below && own <= time) ? below : time;
    }

    private static double[] Edges(double[] cuts, double[] stated)
    {
        double[] kept = [0, .. stated.Where(edge => edge < 1).Distinct(), 1];
        var edges = new List<double>(kept);
        foreach (var cut in cuts)
        {
            if (edges.TrueForAll(edge => Math.Abs(edge - cut) >= NarrowestCell))
                edges.Add(cut);
        }

        // A density needs two cells.
        if (edges.Count == 2)
            edges.Add(0.5 + Hair);
        edges.Sort();
        return [.. edges];
    }
}
