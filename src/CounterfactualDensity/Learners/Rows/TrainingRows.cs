using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>Which rows the models of a fold learn from, and how much each counts.</summary>
internal static class TrainingRows
{
    private const double AllRowsUpTo = 100_000;

    /// <summary>
    /// The most rows that a fold's models train on, in a study of this many. It grows as the square root, because the
    /// bias is a product of two errors that shrink with the budget, and it must keep pace with 1 / sqrt(rows).
    /// </summary>
    public static int Budget(int rows) => (int)Math.Min(rows, Math.Sqrt(AllRowsUpTo * rows));

    /// <summary>The first <see cref="Budget"/> rows outside a fold.</summary>
    public static int[] Outside(byte[] folds, int fold)
    {
        var budget = Budget(folds.Length);
        var rows = new List<int>();
        for (var row = 0; row < folds.Length && rows.Count < budget; row++)
        {
            if (folds[row] != fold)
                rows.Add(row);
        }

        return [.. rows];
    }

    /// <summary>Weights with mean 1, rounded so that the last bits of a rescaling cannot flip a split.</summary>
    public static float[] Weights(RowSet rows)
    {
        var weights = new float[rows.Count];
        Array.Fill(weights, 1);
        if (rows.Weight is not { Length: > 0 } given)
            return weights;
        var mean = Math.Max(given.Average(), double.Epsilon);
        for (var row = 0; row < weights.Length; row++)
            weights[row] = Rounded(Math.Max(given[row] / mean, 1e-6), 8);
        return weights;
    }

    /// <summary>Keeps the leading binary digits. The boundary is off the midpoint, where simple fractions would sit.</summary>
    public static float Rounded(double value, int digits)
    {
        var step = 1L << (52 - digits);
        return (float)
            BitConverter.Int64BitsToDouble((BitConverter.DoubleToInt64Bits(value) + (long)(0.4713 * step)) & -step);
    }

    /// <summary>
    /// How many rows it takes to learn as much as from one independent row. Rows of one cluster with the same
    /// covariates, such as a patient's visits, always share a leaf, so leaves and penalties grow by this factor.
    /// </summary>
    public static double Redundancy(RowSet rows)
    {
        if (rows.Cluster is null || rows.Count == 0)
            return 1;
        var patterns = Array.ConvertAll(rows.Cluster, cluster => RandomStream.Mix((ulong)cluster));
        foreach (var column in rows.Covariates)
        {
            for (var row = 0; row < patterns.Length; row++)
                patterns[row] = RandomStream.Mix(patterns[row] + column.Codes[row] + 1);
        }

        // A few large clusters with coarse covariates repeat patterns too, and must still be allowed to split.
        return Math.Clamp(
            (double)rows.Count / new HashSet<ulong>(patterns).Count,
            1,
            Math.Max(1, Math.Sqrt(rows.Count) / 4)
        );
    }
}
