using System.Numerics;
using System.Runtime.CompilerServices;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>Cuts the number line into bins with the codes 1 to <see cref="Bins"/>.</summary>
internal sealed class BinEdges
{
    private const int CellsForEachBin = 16;

    // Padded with infinities to a power of two, so that the search needs no branches.
    private readonly double[] _padded;

    /// <param name="tops">The largest value of each bin but the last, rising.</param>
    private BinEdges(ReadOnlySpan<double> tops)
    {
        Bins = tops.Length + 1;
        _padded = new double[BitOperations.RoundUpToPowerOf2((uint)Bins)];
        Array.Fill(_padded, double.PositiveInfinity);
        tops.CopyTo(_padded);
    }

    public int Bins { get; }

    /// <summary>
    /// At most <paramref name="bins"/> bins of about equal counts. A heap of equal values gets a bin to itself.
    /// </summary>
    /// <param name="heap">
    /// One of the values, which counts <paramref name="moreInHeap"/> times more than it occurs.
    /// </param>
    public static BinEdges Of(double[] sorted, int bins, double heap = double.NaN, int moreInHeap = 0)
    {
        var distinct = new List<double>();
        var runEnds = new List<int>();
        for (var index = 1; index <= sorted.Length; index++)
        {
            if (index < sorted.Length && sorted[index] == sorted[index - 1])
                continue;
            distinct.Add(sorted[index - 1]);
            runEnds.Add(index + (sorted[index - 1] >= heap ? moreInHeap : 0));
        }

        var tops = new List<double>();
        var start = 0;
        for (var run = 0; run < runEnds.Count - 1 && tops.Count < bins - 1; run++)
        {
            var binsLeft = bins - tops.Count;
            var wanted = (double)(runEnds[^1] - start) / binsLeft;
            var nearerThanNext = wanted - (runEnds[run] - start) <= runEnds[run + 1] - start - wanted;
            if (!nearerThanNext && runEnds.Count - run > binsLeft)
                continue;
            start = runEnds[run];
            tops.Add(distinct[run]);
        }

        return new BinEdges(tops.ToArray());
    }

    public static BinEdges Read(BinaryReader reader) => new(reader.ReadArray<double>());

    public void Write(BinaryWriter writer) => writer.WriteArray(_padded[..(Bins - 1)]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte CodeOf(double value) => Search(_padded, value, 0, _padded.Length >> 1);

    /// <summary>
    /// As <see cref="CodeOf"/>, but NaN is missing. An even grid over the edges says where to start each search, so
    /// most take one step.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public byte[] CodesOf(ReadOnlySpan<double> values)
    {
        var grid = new Grid(_padded.AsSpan(0, Bins - 1));
        var topsBefore = new int[grid.Cells + 1];
        foreach (var top in _padded.AsSpan(0, Bins - 1))
            topsBefore[grid.CellOf(top) + 1]++;
        var firstStep = (int)BitOperations.RoundUpToPowerOf2((uint)topsBefore.Max() + 1) >> 1;
        for (var cell = 1; cell < topsBefore.Length; cell++)
            topsBefore[cell] += topsBefore[cell - 1];

        // A search that starts late may run past the usual padding.
        double[] tops = [.. _padded, .. Enumerable.Repeat(double.PositiveInfinity, _padded.Length)];
        var codes = GC.AllocateUninitializedArray<byte>(values.Length);
        for (var row = 0; row < codes.Length; row++)
        {
            var value = values[row];
            codes[row] = double.IsNaN(value)
                ? ColumnBins.Missing
                : Search(tops, value, topsBefore[grid.CellOf(value)], firstStep);
        }

        return codes;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static byte Search(double[] tops, double value, int below, int step)
    {
        for (; step > 0; step >>= 1)
            below += step & -Unsafe.BitCast<bool, byte>(value > tops[below + step - 1]);
        return (byte)(below + 1);
    }

    /// <summary>
    /// Equal cells over some rising values. However it rounds, a greater value is never in an earlier cell.
    /// </summary>
    private readonly struct Grid
    {
        private readonly double _low;
        private readonly double _high;
        private readonly double _scale;

        public Grid(ReadOnlySpan<double> values)
        {
            Cells = CellsForEachBin * values.Length + 1;
            if (values is not [var low, .., var high] || !double.IsNormal((Cells - 1) / (high - low)))
                return;
            _low = low;
            _high = high;
            _scale = (Cells - 1) / (high - low);
        }

        public int Cells { get; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int CellOf(double value) =>
            double.ConvertToIntegerNative<int>((double.ClampNative(value, _low, _high) - _low) * _scale);
    }
}
