using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CounterfactualDensity.Learners;

/// <summary>
/// A forest's predictions for rows that may be among its own, from the trees that did not draw them (Breiman 1996).
/// </summary>
internal static class OutOfBag
{
    /// <summary>The predicted mean of some values for each row.</summary>
    /// <param name="values">With <paramref name="weight"/>, by training row.</param>
    /// <param name="members">Each row's place among the training rows, or below zero.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector256<float>[] Means(
        Forest forest,
        Vector256<float>[] values,
        float[] weight,
        ForestColumn[] columns,
        int[] members
    )
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(forest.Trees, 64);
        var all = ulong.MaxValue >> (64 - forest.Trees);
        var leafMeans = new Vector256<float>[forest.Leaves];

        // Bit t is set if tree t drew the row.
        var drawn = new ulong[values.Length];
        forest.ForEachLeaf(
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (leaf, rows) =>
            {
                var sum = Vector256<float>.Zero;
                var total = 0f;
                foreach (var row in rows)
                {
                    sum += values[row] * weight[row];
                    total += weight[row];
                }

                leafMeans[leaf] = sum / total;
            }
        );

        for (var tree = 0; tree < forest.Trees; tree++)
        {
            foreach (var row in forest.Members(tree))
                drawn[row] |= 1UL << tree;
        }

        var means = new Vector256<float>[members.Length];
        var leaves = new int[Math.Min(members.Length, TreeWalk.BlockRows) * forest.Trees];
        for (var start = 0; start < members.Length; start += TreeWalk.BlockRows)
        {
            var count = Math.Min(TreeWalk.BlockRows, members.Length - start);
            forest.FindLeaves(columns, start, count, leaves);
            for (var row = 0; row < count; row++)
            {
                // A forest of few rows is one leaf that holds them all.
                var member = members[start + row];
                var left = member >= 0 && drawn[member] != all ? all & ~drawn[member] : all;
                var sum = Vector256<float>.Zero;
                for (var rest = left; rest != 0; rest &= rest - 1)
                    sum += leafMeans[leaves[row * forest.Trees + BitOperations.TrailingZeroCount(rest)]];
                means[start + row] = sum / BitOperations.PopCount(left);
            }
        }

        return means;
    }
}
