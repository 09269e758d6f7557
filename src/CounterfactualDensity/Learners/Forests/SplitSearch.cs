using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CounterfactualDensity.Learners;

/// <summary>The best split of a node on one column.</summary>
/// <param name="Gain">The fall in the weighted sum of squares of all targets; zero if no split is allowed.</param>
/// <param name="Right">Bit c is set if code c goes right.</param>
internal readonly record struct TreeSplit(float Gain, ulong Right);

/// <summary>
/// Finds splits for several targets at once. A row's statistics fill one vector: six weighted targets, its weight, and
/// a count of 1. So a histogram costs one vector addition a row.
/// </summary>
internal sealed class SplitSearch(int leafRows)
{
    public const int Targets = 6;
    public const int WeightLane = 6;
    public const int CountLane = 7;

    private readonly Vector256<float>[] _histogram = new Vector256<float>[ForestColumn.CodeCount];
    private readonly byte[] _order = new byte[ForestColumn.CodeCount];
    private readonly float[] _keys = new float[ForestColumn.CodeCount];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector256<float> Statistics(ReadOnlySpan<float> targets, float weight) =>
        Vector256.Create(
            targets[0] * weight,
            targets[1] * weight,
            targets[2] * weight,
            targets[3] * weight,
            targets[4] * weight,
            targets[5] * weight,
            weight,
            1
        );

    /// <summary>Adds each row's statistics to its code's bin, and returns the set of codes seen.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ulong Accumulate(
        byte[] codes,
        ReadOnlySpan<int> rows,
        Vector256<float>[] statistics,
        Vector256<float>[] histogram
    )
    {
        ref var bins = ref MemoryMarshal.GetReference(histogram.AsSpan(0, ForestColumn.CodeCount));
        var seen = 0UL;
        foreach (var row in rows)
        {
            var code = codes[row] & (ForestColumn.CodeCount - 1);
            seen |= 1UL << code;
            Unsafe.Add(ref bins, code) += statistics[row];
        }

        return seen;
    }

    /// <param name="total">The sum of the rows' statistics.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TreeSplit Best(
        ForestColumn column,
        ReadOnlySpan<int> rows,
        Vector256<float>[] statistics,
        Vector256<float> total
    )
    {
        var seen = Accumulate(column.Codes, rows, statistics, _histogram);
        var count = 0;
        for (var rest = seen; rest != 0; rest &= rest - 1)
            _order[count++] = (byte)BitOperations.TrailingZeroCount(rest);
        var order = _order.AsSpan(0, count);
        var best = default(TreeSplit);
        if (count > 1 && column.IsCategorical)
        {
            SortAlongLargestContrast(order, total);
            best = Scan(order, total, ordered: false);
        }
        else if (count > 1)
        {
            best = Scan(order, total, ordered: true);
            if (order[0] == ColumnBins.Missing && count > 2)
            {
                order[1..].CopyTo(order);
                order[^1] = ColumnBins.Missing;
                var missingRight = Scan(order, total, ordered: true);
                if (missingRight.Gain > best.Gain)
                    best = missingRight;
            }
        }

        foreach (var code in order)
            _histogram[code] = default;
        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> TargetsOf(Vector256<float> statistics) =>
        statistics & Vector256.Create(-1, -1, -1, -1, -1, -1, 0, 0).AsSingle();

    // gain = |L - w_L mean|^2 w / (w_L w_R), for the sums L and weight w_L of the bins on the left.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private TreeSplit Scan(ReadOnlySpan<byte> order, Vector256<float> total, bool ordered)
    {
        var weight = total[WeightLane];
        var rows = total[CountLane];
        var mean = total / weight;
        var left = Vector256<float>.Zero;
        var bestGain = 0f;
        var bestPlace = -1;
        var bestRows = 0f;
        for (var place = 0; place < order.Length - 1; place++)
        {
            left += _histogram[order[place]];
            if (left[CountLane] < leafRows)
                continue;
            if (rows - left[CountLane] < leafRows)
                break;
            var excess = TargetsOf(left - mean * left[WeightLane]);
            var balance = left[WeightLane] * (weight - left[WeightLane]);
            var gain = Vector256.Sum(excess * excess) * weight / Math.Max(balance, 1e-4f * weight * weight);
            if (gain > bestGain)
            {
                bestGain = gain;
                bestPlace = place;
                bestRows = left[CountLane];
            }
        }

        if (bestPlace < 0)
            return default;
        ulong leftCodes = 0;
        ulong rightCodes = 0;
        foreach (var code in order[..(bestPlace + 1)])
            leftCodes |= 1UL << code;
        foreach (var code in order[(bestPlace + 1)..])
            rightCodes |= 1UL << code;

        // A code that the node has not seen follows the larger side, or for a number the side of the gap's middle.
        var unseenRight = 2 * bestRows < rows ? ulong.MaxValue : 0;
        if (ordered)
        {
            var last = order[bestPlace];
            var next = order[bestPlace + 1];
            var above =
                last == ColumnBins.Missing ? ~1UL
                : next == ColumnBins.Missing ? 0
                : ~1UL << ((last + next) / 2);
            unseenRight = above | (unseenRight & 1);
        }

        return new TreeSplit(bestGain, rightCodes | (unseenRight & ~leftCodes));
    }

    // With several targets no order of the levels is sure to hold the best split. This one sorts them along the
    // direction in which the most unusual level departs from the node.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SortAlongLargestContrast(Span<byte> order, Vector256<float> total)
    {
        var mean = total / total[WeightLane];
        var direction = Vector256<float>.Zero;
        var largest = -1f;
        foreach (var code in order)
        {
            var excess = TargetsOf(_histogram[code] - mean * _histogram[code][WeightLane]);
            var size = Vector256.Sum(excess * excess) / _histogram[code][WeightLane];
            if (size > largest)
            {
                direction = excess;
                largest = size;
            }
        }

        for (var place = 0; place < order.Length; place++)
        {
            var bin = _histogram[order[place]];
            _keys[place] = Vector256.Sum(direction * bin) / bin[WeightLane];
        }

        _keys.AsSpan(0, order.Length).Sort(order);
    }
}
