using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.CrossFitting;

/// <summary>Which fold each row is in, and which rows a fold's models learn from.</summary>
internal static class FoldRows
{
    /// <summary>The fold of a row that is in the other half.</summary>
    public const byte Nowhere = byte.MaxValue;

    private const double AllRowsUpTo = 100_000;
    private const double RowsForEachTerm = 50;

    public static byte[] OfRepeat(byte[] arm, int[]? cluster, int folds, long seed, int repeat) =>
        FoldAssignment.Assign(arm, cluster, folds, SplitSeed.OfRepeat(seed, repeat));

    /// <summary>For nested selection, the folds within each of two halves: [half][row].</summary>
    public static IEnumerable<byte[]> OfHalves(byte[] arm, int[]? cluster, int folds, long seed)
    {
        var halves = FoldAssignment.Assign(arm, cluster, 2, SplitSeed.OfHalving(seed));
        for (byte half = 0; half < 2; half++)
        {
            var rows = Gather.Where(halves, half);
            var clusters = cluster is null ? null : Gather.Rows(cluster, rows);
            var within = FoldAssignment.Assign(Gather.Rows(arm, rows), clusters, folds, SplitSeed.OfHalf(seed, half));
            var assigned = new byte[arm.Length];
            Array.Fill(assigned, Nowhere);
            for (var index = 0; index < rows.Length; index++)
                assigned[rows[index]] = within[index];
            yield return assigned;
        }
    }

    /// <summary>
    /// The most rows that a fold's models train on, in a study of this many. It grows as the square root, because the
    /// bias is a product of two errors that shrink with the budget, and it must keep pace with 1 / sqrt(rows).
    /// It also grows with the terms, since each code and each level needs rows of its own.
    /// </summary>
    /// <param name="terms">The sum of the covariates' <see cref="ColumnBins.Terms"/>.</param>
    public static int Budget(int rows, int terms) =>
        (int)Math.Min(rows, Math.Max(Math.Sqrt(AllRowsUpTo * rows), RowsForEachTerm * terms));

    /// <summary>
    /// The rows outside a fold, up to the <see cref="Budget"/>. Rows are in random order, so the first ones are a
    /// sample. With clusters they would be only a few of the clusters, so the sample is then spread over all rows.
    /// Where the shards are cut makes no difference.
    /// </summary>
    /// <param name="shards">Each row's fold, shard by shard. Only those that are needed are read.</param>
    /// <returns>[shard][places in it], for the first shards.</returns>
    public static List<int[]> Training(IEnumerable<byte[]> shards, int fold, int budget, bool clustered)
    {
        var chosen = new List<int[]>();
        var outside = 0;
        foreach (var folds in shards)
        {
            var own = Gather.Where(folds.Length, row => folds[row] != fold && folds[row] != Nowhere);
            chosen.Add(clustered ? own : own[..Math.Min(own.Length, budget - outside)]);
            outside += chosen[^1].Length;
            if (!clustered && outside == budget)
                break;
        }

        return outside > budget ? SystematicSample(chosen, outside, budget) : chosen;
    }

    private static List<int[]> SystematicSample(List<int[]> shards, long total, int size)
    {
        var sample = new List<int[]>();
        var earlier = 0L;
        foreach (var rows in shards)
        {
            var taken = Gather.Where(rows.Length, place => IsTaken(earlier + place));
            sample.Add(Gather.Rows(rows, taken));
            earlier += rows.Length;
        }

        return sample;

        bool IsTaken(long place) => place * size / total != (place + 1) * size / total;
    }
}
