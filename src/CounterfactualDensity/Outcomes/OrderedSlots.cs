using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Outcomes;

/// <summary>
/// A grid's slots in the order of their values. Those outside the range count as lying just outside it. Every array
/// but <see cref="PlaceOf"/> is by place in that order, and values are as the value feature has them.
/// </summary>
internal sealed class OrderedSlots
{
    public OrderedSlots(OutcomeGrid grid)
    {
        var values = grid.SlotValues();
        values[^2] = Math.BitDecrement(grid.Scale.Low);
        values[^1] = Math.BitIncrement(grid.Scale.High);
        int[] slots = [.. Gather.All(grid.Slots).OrderBy(slot => values[slot])];
        var heaps = grid.Heaps.ToLookup(heap => grid.CellOf(grid.Scale.ToUnit(heap.Value)));

        PlaceOf = new int[slots.Length];
        foreach (var (place, slot) in slots.Index())
            PlaceOf[slot] = place;
        Feature = Array.ConvertAll(slots, slot =>
            slot < grid.Cells ? OutcomeGrid.LevelFeature(slot) : grid.AtomFeature(slot - grid.Cells)
        );
        MassOfFeature = Array.ConvertAll(slots, slot => slot < grid.Cells ? 1 / grid.Level(slot) : 1);
        Low = Array.ConvertAll(slots, slot => (Extent(slot).Low - grid.Centre) / grid.Spread);
        High = Array.ConvertAll(slots, slot => (Extent(slot).High - grid.Centre) / grid.Spread);

        (double Low, double High) Extent(int slot)
        {
            if (slot >= grid.Cells)
                return (values[slot], values[slot]);
            return heaps[slot].Sum(heap => heap.Share) > 1 - 1e-9
                ? (heaps[slot].First().Value, heaps[slot].Last().Value)
                : (grid.Scale.FromUnit(grid.Edges[slot]), grid.Scale.FromUnit(grid.Edges[slot + 1]));
        }
    }

    public int Count => Feature.Length;

    /// <summary>By slot.</summary>
    public int[] PlaceOf { get; }

    /// <summary>The cell's level feature, or the indicator.</summary>
    public int[] Feature { get; }

    /// <summary>The slot's probability for each unit of that feature's mean.</summary>
    public double[] MassOfFeature { get; }

    /// <summary>With <see cref="High"/>, the least and the greatest value in the slot.</summary>
    public double[] Low { get; }

    public double[] High { get; }

    /// <summary>Turns the features' means, [Features], into each slot's probability.</summary>
    public void Masses(ReadOnlySpan<double> features, Span<double> masses)
    {
        for (var place = 0; place < masses.Length; place++)
            masses[place] = features[Feature[place]] * MassOfFeature[place];
    }
}
