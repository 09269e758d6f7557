using System.Numerics;
using System.Runtime.CompilerServices;

namespace CounterfactualDensity.Numerics;

/// <summary>
/// Random numbers fixed by a seed and a logical name (SplitMix64: Steele, Lea and Flood 2014), so that no result
/// depends on which thread or worker draws them. <see cref="Random"/> does not promise one sequence across runtime
/// versions.
/// </summary>
internal sealed class RandomStream(ulong state)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;
    private double? _spareNormal;

    public RandomStream(long seed, string name)
        : this(Derive((ulong)seed, name)) { }

    public static ulong Derive(ulong seed, string name)
    {
        var hash = Mix(seed + Increment);
        foreach (var character in name)
            hash = Mix(BitOperations.RotateLeft(hash, 23) ^ character);
        return hash;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }

    public ulong NextBits()
    {
        state += Increment;
        return Mix(state);
    }

    /// <summary>Uniform on the open interval (0, 1).</summary>
    public double NextUniform() => ((NextBits() >> 12) + 0.5) / (1UL << 52);

    /// <summary>Uniform on 0 to <paramref name="count"/> - 1.</summary>
    public int NextIndex(int count) => (int)Math.BigMul(NextBits(), (ulong)count, out _);

    /// <summary>Standard normal, two at a time (Box and Muller 1958).</summary>
    public double NextNormal()
    {
        if (_spareNormal is { } spare)
        {
            _spareNormal = null;
            return spare;
        }

        var radius = Math.Sqrt(-2 * Math.Log(NextUniform()));
        var (sin, cos) = double.SinCosPi(2 * NextUniform());
        _spareNormal = radius * sin;
        return radius * cos;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Shuffle<T>(Span<T> items)
    {
        // Drawn ahead, so that the swaps of a long array can wait for memory side by side.
        Span<int> others = stackalloc int[256];
        for (var last = items.Length - 1; last > 0; )
        {
            var drawn = others[..Math.Min(others.Length, last)];
            for (var step = 0; step < drawn.Length; step++)
                drawn[step] = NextIndex(last - step + 1);
            foreach (var other in drawn)
            {
                (items[last], items[other]) = (items[other], items[last]);
                last--;
            }
        }
    }
}
