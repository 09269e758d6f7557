using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Aggregation;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Disclosure;

/// <summary>Which probabilities of one arm would give a count below the minimum, alone or by subtraction.</summary>
internal sealed class ArmCells
{
    private readonly int _minimum;
    private readonly List<Exposure.Interval> _shownIntervals;

    /// <param name="stated">In the study's order. Where two cannot both be shown, the first is.</param>
    public ArmCells(ArmCounts counts, IReadOnlyList<ValuePool> pools, Exposure.Interval[] stated, int minimum)
    {
        Counts = counts;
        _minimum = minimum;
        Pools = [.. pools.Where(pool => pool.Atoms.Any(atom => IsSmall(counts.Rows[atom])))];
        HiddenSlots = Grid.HasDensity ? SmallAndCover() : [.. Pools.SelectMany(pool => pool.Atoms)];

        var known = NothingKnown();
        _shownIntervals = [];
        foreach (var interval in pools.Select(pool => pool.Interval).Concat(stated))
        {
            if (known.TryAdd(interval))
                _shownIntervals.Add(interval);
            else
                HidesAnInterval = true;
        }
    }

    public ArmCounts Counts { get; }

    public OutcomeGrid Grid => Counts.Grid;

    /// <summary>Those that hide a rare value of this arm.</summary>
    public ValuePool[] Pools { get; }

    public HashSet<int> HiddenSlots { get; }

    public bool HidesAnInterval { get; }

    /// <summary>
    /// A curve through a few rows shows their values. One row never has a curve, nor has an arm without events.
    /// </summary>
    public bool HidesShape =>
        SmallCells.IsSmall(Counts.InCells, Math.Max(_minimum, 2)) || (Grid.Timeline is not null && Counts.InCells == 0);

    /// <summary>
    /// Whether all but a few rows have one value, as with a rare event. Any summary describes the few.
    /// </summary>
    public bool IsAlmostConstant =>
        Enumerable
            .Range(Grid.Cells, Grid.Atoms.Length)
            .Any(slot => Counts.Rows[slot] > 0 && IsSmall(Counts.Observed - Counts.Rows[slot]));

    /// <summary>In a count or a coarsely rounded outcome, a cell's share is that of one exact value.</summary>
    public bool HasRareHeap =>
        Grid.Heaps.Length > 0
        && Enumerable
            .Range(0, Grid.Cells)
            .Where(cell => Counts.Rows[cell] > 0)
            .Any(cell =>
                new CellLayout(Grid, cell) is { IsAllHeaps: true } layout
                && IsSmall(FewestPlaced(layout) * Counts.Rows[cell])
            );

    /// <summary>Whether the density's area hides the withheld probabilities.</summary>
    public bool IsRescaled => HiddenSlots.Count > 0 && Counts.InCells >= _minimum;

    /// <summary>The probabilities that are given, as sets of values.</summary>
    public IEnumerable<Exposure> ShownEvents =>
        [.. Counts.PointSlots.Except(HiddenSlots).Select(slot => new Exposure.Slot(slot)), .. _shownIntervals];

    public bool Shows(Exposure.Interval interval) => _shownIntervals.Contains(interval);

    /// <summary>What a reader can count from the probabilities that are given.</summary>
    public KnownCounts Known()
    {
        var known = NothingKnown();
        foreach (var interval in _shownIntervals)
            known.TryAdd(interval);
        return known;
    }

    // A cell's level and slope place two heaps exactly. Of more, they give only the total.
    private static double FewestPlaced(CellLayout cell) =>
        cell.Heaps.Length <= 2 ? cell.Heaps.Min(heap => heap.Share) : 1;

    private bool IsSmall(double rows) => SmallCells.IsSmall(rows, _minimum);

    private KnownCounts NothingKnown() => new(Counts.Without(Counts.PointSlots.Except(HiddenSlots)), _minimum);

    // One less all that is shown is the density's rows and the hidden slots' together.
    private HashSet<int> SmallAndCover()
    {
        int[] slots = [.. Counts.PointSlots];
        double[] rows = [.. slots.Select(slot => Counts.Rows[slot])];
        return [.. Complement.Hidden(rows, Counts.InCells, _minimum).Select(index => slots[index])];
    }
}
