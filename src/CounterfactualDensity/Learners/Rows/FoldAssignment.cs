using System.Numerics;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

internal static class FoldAssignment
{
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

        // Sizes are compared by their power of two only, which leaves room for repeats to differ.
        if (cluster is not null)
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
}
