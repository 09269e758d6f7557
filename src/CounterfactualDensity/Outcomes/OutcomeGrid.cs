using System.Text.Json.Serialization;

namespace CounterfactualDensity.Outcomes;

/// <summary>
/// The feature vector h(y) whose doubly robust mean carries every estimate. In order: a level and a slope for each
/// cell (orthonormal on the unit scale), an indicator for each atom, indicators for values below and above the range,
/// and the standardised value itself, which keeps the mean exact under any transform.
/// </summary>
/// <param name="Edges">Cell edges, rising from 0 to 1. Empty for a few-valued outcome, which has atoms only.</param>
/// <param name="Atoms">Values with point mass, rising, in the outcome's units.</param>
/// <param name="Centre">With <paramref name="Spread"/>, the value feature is (y - Centre) / Spread.</param>
internal sealed record OutcomeGrid(OutcomeScale Scale, double[] Edges, double[] Atoms, double Centre, double Spread)
{
    /// <summary>
    /// Values inside the cells that many rows share, rising. They place a cell's mass for probabilities and quantiles.
    /// </summary>
    public Heap[] Heaps { get; init; } = [];

    /// <summary>Null unless the outcome is a time to an event. Its last atom is then the horizon.</summary>
    public Timeline? Timeline { get; init; }

    [JsonIgnore]
    public int Cells => Math.Max(Edges.Length - 1, 0);

    [JsonIgnore]
    public bool HasDensity => Cells > 0;

    /// <summary>The places where a value can fall: the cells, then the atoms, then below and above the range.</summary>
    [JsonIgnore]
    public int Slots => Cells + Atoms.Length + 2;

    [JsonIgnore]
    public int Features => ValueFeature + 1;

    [JsonIgnore]
    public int BelowFeature => AtomFeature(Atoms.Length);

    [JsonIgnore]
    public int AboveFeature => BelowFeature + 1;

    [JsonIgnore]
    public int ValueFeature => AboveFeature + 1;

    public static int LevelFeature(int cell) => 2 * cell;

    public static int SlopeFeature(int cell) => 2 * cell + 1;

    public int AtomFeature(int atom) => 2 * Cells + atom;

    public double Width(int cell) => Edges[cell + 1] - Edges[cell];

    public int CellOf(double u)
    {
        var found = Array.BinarySearch(Edges, u);
        return Math.Clamp(found >= 0 ? found : ~found - 1, 0, Cells - 1);
    }

    /// <summary>The level feature's value anywhere in its cell.</summary>
    public double Level(int cell) => 1 / Math.Sqrt(Width(cell));

    /// <summary>The slope feature's value at a point of its cell.</summary>
    public double Slope(int cell, double u) => Math.Sqrt(3 / Width(cell)) * (2 * (u - Edges[cell]) / Width(cell) - 1);

    /// <summary>The middle of each cell, each atom, and infinities for the values outside the range: [Slots].</summary>
    public double[] SlotValues()
    {
        var values = new double[Slots];
        for (var cell = 0; cell < Cells; cell++)
            values[cell] = Scale.FromUnit((Edges[cell] + Edges[cell + 1]) / 2);
        Atoms.CopyTo(values, Cells);
        values[^2] = double.NegativeInfinity;
        values[^1] = double.PositiveInfinity;
        return values;
    }

    /// <summary>target += factor * h(y), for a value in its <see cref="SlotOf"/>: [Features].</summary>
    public void AddFeatures(double y, int slot, double factor, Span<double> target)
    {
        target[ValueFeature] += factor * (y - Centre) / Spread;
        if (slot < Cells)
        {
            target[LevelFeature(slot)] += factor * Level(slot);
            target[SlopeFeature(slot)] += factor * Slope(slot, Scale.ToUnit(y));
        }
        else
        {
            target[AtomFeature(slot - Cells)] += factor;
        }
    }

    public int SlotOf(double y)
    {
        var atom = Array.BinarySearch(Atoms, y);
        if (atom >= 0)
            return Cells + atom;
        if (y < Scale.Low)
            return Slots - 2;
        return y > Scale.High || !HasDensity ? Slots - 1 : CellOf(Scale.ToUnit(y));
    }
}
