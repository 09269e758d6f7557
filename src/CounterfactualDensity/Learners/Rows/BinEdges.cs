using System.Numerics;
using System.Runtime.CompilerServices;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>Cuts the number line into bins with the codes 1 to <see cref="Bins"/>.</summary>
internal sealed class BinEdges
{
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
    public static BinEdges Of(double[] sorted, int bins)
    {
        var runEnds = new List<int>();
        for (var index = 1; index <= sorted.Length; index++)
        {
            if (index == sorted.Length || sorted[index] != sorted[index - 1])
                runEnds.Add(index);
        }

        var tops = new List<double>();
        var start = 0;
        for (var run = 0; run < runEnds.Count - 1 && tops.Count < bins - 1; run++)
        {
            var binsLeft = bins - tops.Count;
            var wanted = (double)(sorted.Length - start) / binsLeft;
            var nearerThanNext = wanted - (runEnds[run] - start) <= runEnds[run + 1] - start - wanted;
            if (!nearerThanNext && runEnds.Count - run > binsLeft)
                continue;
            start = runEnds[run];
            tops.Add(sorted[start - 1]);
        }

        return new BinEdges(tops.ToArray());
    }

    public static BinEdges Read(BinaryReader reader) => new(reader.ReadArray<double>());

    public void Write(BinaryWriter writer) => writer.WriteArray(_padded[..(Bins - 1)]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte CodeOf(double value)
    {
        var tops = _padded;
        var below = 0;
        for (var step = tops.Length >> 1; step > 0; step >>= 1)
            below += step & -Unsafe.BitCast<bool, byte>(value > tops[below + step - 1]);
        return (byte)(below + 1);
    }
}
