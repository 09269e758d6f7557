using CounterfactualDensity.Numerics;
using static System.FormattableString;

namespace CounterfactualDensity.CrossFitting;

/// <summary>
/// The seed of each division into folds and of each fold's models. None depends on a column's name or an arm's label.
/// </summary>
internal static class SplitSeed
{
    public static ulong OfRepeat(long seed, int repeat) =>
        RandomStream.Derive((ulong)seed, Invariant($"repeat {repeat}"));

    /// <summary>For cutting the rows in two, for nested selection.</summary>
    public static ulong OfHalving(long seed) => RandomStream.Derive((ulong)seed, "halves");

    public static ulong OfHalf(long seed, int half) => RandomStream.Derive((ulong)seed, Invariant($"half {half}"));

    /// <summary>For the simulated noise of the distances.</summary>
    public static ulong OfEffects(long seed) => RandomStream.Derive((ulong)seed, "effect");

    public static ulong OfFold(ulong split, int fold) => RandomStream.Mix(split + (ulong)fold + 1);
}
