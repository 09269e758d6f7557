using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>How much each training row counts.</summary>
internal static class TrainingWeights
{
    /// <summary>Weights with mean 1, rounded so that the last bits of a rescaling cannot flip a split.</summary>
    public static float[] Of(RowSet rows)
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

    /// <summary>
    /// Keeps the leading binary digits. The boundary is off the midpoint, where simple fractions would sit.
    /// </summary>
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
        foreach (var (index, column) in rows.Covariates.Index())
            column.MixInto(patterns, RandomStream.Mix((ulong)index + 1));

        // A few large clusters with coarse covariates repeat patterns too, and must still be allowed to split.
        return Math.Clamp(
            (double)rows.Count / new HashSet<ulong>(patterns).Count,
            1,
            Math.Max(1, Math.Sqrt(rows.Count) / 4)
        );
    }
}
