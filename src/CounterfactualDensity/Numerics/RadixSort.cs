using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CounterfactualDensity.Numerics;

/// <summary>Sorts numbers by their bits, a few at a time from the lowest, with no comparison to mispredict.</summary>
internal static class RadixSort
{
    private const int DigitBits = 11;
    private const int Digits = 1 << DigitBits;
    private const int FewestValues = 2 * Digits;
    private const ulong Sign = 1UL << 63;

    /// <param name="values">None is NaN.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Sort(Span<double> values)
    {
        if (values.Length < FewestValues)
        {
            values.Sort();
            return;
        }

        // As whole numbers these keys rise with the values.
        var keys = MemoryMarshal.Cast<double, ulong>(values);
        foreach (ref var key in keys)
            key ^= (ulong)((long)key >> 63) | Sign;
        var rented = ArrayPool<ulong>.Shared.Rent(keys.Length);
        var spare = rented.AsSpan(0, keys.Length);
        for (var shift = 0; shift < 64; shift += 2 * DigitBits)
        {
            Distribute(keys, spare, shift);
            Distribute(spare, keys, shift + DigitBits);
        }

        ArrayPool<ulong>.Shared.Return(rented);
        foreach (ref var key in keys)
            key ^= (ulong)((long)~key >> 63) | Sign;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Distribute(ReadOnlySpan<ulong> keys, Span<ulong> target, int shift)
    {
        Span<int> next = stackalloc int[Digits];
        foreach (var key in keys)
            next[(int)(key >> shift) & (Digits - 1)]++;
        var start = 0;
        foreach (ref var place in next)
        {
            var count = place;
            place = start;
            start += count;
        }

        foreach (var key in keys)
            target[next[(int)(key >> shift) & (Digits - 1)]++] = key;
    }
}
