using System.Numerics;
using System.Runtime.CompilerServices;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

internal static class FoldAssignment
{
    private const int FoldBits = 8;
    private const int RowBits = 27;

    /// <summary>
    /// Each row's fold. Units come in random order, large clusters first, and each joins the fold that so far holds
    /// least of its arms. Without clusters, an arm's counts in two folds differ by one at most.
    /// </summary>
    public static byte[] Assign(byte[] arm, int[]? cluster, int folds, ulong seed)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(folds, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(folds, byte.MaxValue + 1);
        var units = new Units(arm.Length, cluster);
        var order = units.Shuffled(new RandomStream(seed));

        if (cluster is null && arm.Length < 1 << RowBits)
            return OfSingleRows(arm, order, folds);
        // Sizes are compared by their power of two only, which leaves room for repeats to differ.
        order = [.. order.OrderByDescending(unit => BitOperations.Log2((uint)units.Size(unit)))];

        var armRows = new double[byte.MaxValue + 1];
        foreach (var value in arm)
            armRows[value]++;
        var held = new int[armRows.Length * folds];
        var foldRows = new int[folds];
        var crowding = new double[folds];
        var assigned = new byte[arm.Length];
        foreach (var unit in order)
        {
            Array.Clear(crowding);
            for (var member = 0; member < units.Size(unit); member++)
            {
                var own = arm[units.Row(unit, member)];
                for (var fold = 0; fold < folds; fold++)
                    crowding[fold] += held[own * folds + fold] / armRows[own];
            }

            var best = 0;
            for (var fold = 1; fold < folds; fold++)
            {
                if (
                    crowding[fold] < crowding[best]
                    || (crowding[fold] == crowding[best] && foldRows[fold] < foldRows[best])
                )
                    best = fold;
            }

            for (var member = 0; member < units.Size(unit); member++)
            {
                var row = units.Row(unit, member);
                assigned[row] = (byte)best;
                held[arm[row] * folds + best]++;
                foldRows[best]++;
            }
        }

        return assigned;
    }

    /// <summary>The same rule in whole numbers, with the cache's misses kept out of the loop that decides.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] OfSingleRows(byte[] arm, int[] order, int folds)
    {
        // Each turn's arm, until its fold takes its place.
        var turns = Gather.Rows(arm, order);
        var held = new long[(byte.MaxValue + 1) * folds];
        var foldRows = new long[folds];
        for (var turn = 0; turn < turns.Length; turn++)
        {
            var ofArm = held.AsSpan(turns[turn] * folds, folds);
            var least = long.MaxValue;
            for (var fold = 0; fold < folds; fold++)
            {
                var rank = (((ofArm[fold] << RowBits) + foldRows[fold]) << FoldBits) + fold;
                var lead = rank - least;
                least += lead & (lead >> 63);
            }

            var best = turns[turn] = (byte)least;
            ofArm[best]++;
            foldRows[best]++;
        }

        var assigned = new byte[arm.Length];
        for (var turn = 0; turn < turns.Length; turn++)
            assigned[order[turn]] = turns[turn];
        return assigned;
    }
}
