using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Learners;

/// <summary>A training row's outcome, in the few entries of h(y) that are not zero.</summary>
/// <param name="Feature">Its cell's level feature, or its indicator.</param>
/// <param name="Slope">The next feature's value: the slope in a cell, else zero.</param>
/// <param name="Value">What the leaf averages in the place of the value feature.</param>
internal readonly record struct LeafEntry(int Feature, float Slope, float Value, float Weight);

/// <summary>
/// The conditional law of one arm's outcome. Trees split on cosines of the outcome's rank, and a leaf holds the mean of
/// h(y), with each level feature as a mass. It is stored as each leaf's rows, a small fraction of the table of means.
/// </summary>
internal sealed class LawForest
{
    private const int Trees = 64;

    // The whole table outgrows a core's cache, and so many trees' part of it does not.
    private const int TreesAtOnce = 8;

    // Four of the widest vectors: the table's rows are a multiple of it.
    private static readonly int Stride = 4 * Vector<float>.Count;
    private static readonly float[] Emphasis = [1, 0.9f, 0.7f, 0.55f, 0.4f, 0.3f];

    private readonly LeafEntry[] _entries;
    private readonly int _features;
    private readonly Lazy<float[]> _table;

    private LawForest(Forest forest, LeafEntry[] entries, int features)
    {
        Forest = forest;
        _entries = entries;
        _features = features;
        _table = new Lazy<float[]>(BuildTable);
    }

    public Forest Forest { get; }

    /// <summary>The length of a leaf's row in the table: the features, padded to whole vectors.</summary>
    public int Width => (_features + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;

    /// <summary>The size of the table of means, which is built at the first prediction.</summary>
    public long TableBytes => (long)Forest.Leaves * Width * sizeof(float);

    /// <param name="favoured">How many of the last columns are scores.</param>
    /// <param name="value">What the leaves average as the value feature.</param>
    /// <param name="outcomes">Its target is not used.</param>
    public static LawForest Fit(
        ForestColumn[] columns,
        int favoured,
        Sample outcomes,
        double[] y,
        float[] value,
        OutcomeGrid grid,
        ulong seed
    )
    {
        var entries = new LeafEntry[y.Length];
        var statistics = new Vector256<float>[y.Length];
        var rank = Ranks.Of(y);
        Span<float> targets = stackalloc float[SplitSearch.Targets];
        for (var row = 0; row < y.Length; row++)
        {
            var slot = grid.SlotOf(y[row]);
            entries[row] =
                slot < grid.Cells
                    ? new LeafEntry(
                        OutcomeGrid.LevelFeature(slot),
                        (float)grid.Slope(slot, grid.Scale.ToUnit(y[row])),
                        value[row],
                        outcomes.Weight[row]
                    )
                    : new LeafEntry(grid.AtomFeature(slot - grid.Cells), 0, value[row], outcomes.Weight[row]);

            // cos((k + 1) t) = 2 cos(t) cos(k t) - cos((k - 1) t)
            var first = float.CosPi(rank[row]);
            var before = 1f;
            var current = first;
            for (var order = 0; order < targets.Length; order++)
            {
                targets[order] = Emphasis[order] * current;
                (before, current) = (current, 2 * first * current - before);
            }
            statistics[row] = SplitSearch.Statistics(targets, outcomes.Weight[row]);
        }

        var trees = new TreeGrower(
            columns,
            favoured,
            statistics,
            outcomes.Rows.Cluster,
            outcomes.Redundancy,
            seed
        ).Grow(Trees);
        return new LawForest(new Forest(trees), entries, grid.Features);
    }

    public static LawForest Read(BinaryReader reader) =>
        new(Forest.Read(reader), reader.ReadArray<LeafEntry>(), reader.ReadInt32());

    /// <summary>
    /// Adds some rows of a table to a sum, a few vectors of columns at a time so that the sums stay in registers.
    /// </summary>
    /// <param name="table">[leaf * sum.Length + column].</param>
    /// <param name="sum">A whole number of vectors long.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SumRows(float[] table, ReadOnlySpan<int> leaves, Span<float> sum)
    {
        var width = sum.Length;
        var lanes = Vector<float>.Count;
        var column = 0;
        for (; column + Stride <= width; column += Stride)
        {
            var first = new Vector<float>(sum[column..]);
            var second = new Vector<float>(sum[(column + lanes)..]);
            var third = new Vector<float>(sum[(column + 2 * lanes)..]);
            var fourth = new Vector<float>(sum[(column + 3 * lanes)..]);
            foreach (var leaf in leaves)
            {
                ref var row = ref table.AsSpan(leaf * width + column, Stride)[0];
                first += Vector.LoadUnsafe(ref row);
                second += Vector.LoadUnsafe(ref row, (nuint)lanes);
                third += Vector.LoadUnsafe(ref row, (nuint)(2 * lanes));
                fourth += Vector.LoadUnsafe(ref row, (nuint)(3 * lanes));
            }

            first.CopyTo(sum[column..]);
            second.CopyTo(sum[(column + lanes)..]);
            third.CopyTo(sum[(column + 2 * lanes)..]);
            fourth.CopyTo(sum[(column + 3 * lanes)..]);
        }

        for (; column < width; column += lanes)
        {
            var total = new Vector<float>(sum[column..]);
            foreach (var leaf in leaves)
                total += new Vector<float>(table, leaf * width + column);
            total.CopyTo(sum[column..]);
        }
    }

    public void Write(BinaryWriter writer)
    {
        Forest.Write(writer);
        writer.WriteArray(_entries);
        writer.Write(_features);
    }

    /// <summary>Writes the sum of each row's leaves' means: [row * Width + feature].</summary>
    /// <param name="leaves">[row * Trees + tree].</param>
    public void SumLeaves(ReadOnlySpan<int> leaves, Span<float> sums)
    {
        var table = _table.Value;
        var trees = Forest.Trees;
        var width = Width;
        sums.Clear();
        for (var first = 0; first < trees; first += TreesAtOnce)
        {
            var count = Math.Min(TreesAtOnce, trees - first);
            for (var row = 0; row * width < sums.Length; row++)
                SumRows(table, leaves.Slice(row * trees + first, count), sums.Slice(row * width, width));
        }
    }

    private float[] BuildTable()
    {
        var table = new float[Forest.Leaves * Width];
        Forest.ForEachLeaf((leaf, rows) => Average(rows, table.AsSpan(leaf * Width, _features)));
        return table;
    }

    private void Average(ReadOnlySpan<int> rows, Span<float> mean)
    {
        var weight = 0.0;
        foreach (var row in rows)
            weight += _entries[row].Weight;
        var scale = (float)(1 / weight);
        var value = 0.0;
        foreach (var row in rows)
        {
            var entry = _entries[row];
            var share = entry.Weight * scale;
            mean[entry.Feature] += share;
            mean[entry.Feature + 1] += share * entry.Slope;
            value += share * entry.Value;
        }

        mean[^1] = (float)value;
    }
}
