using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.CrossFitting;

/// <summary>
/// The rows that have a treatment and a weight, in the random order that every later step relies on, with clusters
/// whole. Rows that are left out have no bearing on that order.
/// </summary>
internal sealed class AnalysedRows
{
    /// <summary>As many as the rows of a study's file.</summary>
    public const int MostPeople = 50_000_000;

    /// <param name="treatment">Each source row's level; NaN leaves the row out.</param>
    /// <param name="weights">Not negative; zero leaves the row out.</param>
    /// <param name="clusterOf">Identifies the cluster of a source row that is kept.</param>
    /// <param name="frequencies">How often each source row is taken. See <see cref="AreFrequencies"/>.</param>
    public AnalysedRows(
        double[] treatment,
        double[]? weights,
        Func<int, int>? clusterOf,
        IReadOnlyList<int>? frequencies = null
    )
    {
        var kept = Gather.Where(treatment.Length, row => weights?[row] != 0 && !double.IsNaN(treatment[row]));
        if (frequencies is not null)
            kept = [.. kept.SelectMany(row => Enumerable.Repeat(row, frequencies[row]))];
        var clusters = clusterOf is null ? null : Units.Renumber(Array.ConvertAll(kept, clusterOf.Invoke), out _);
        var order = RowOrder.Shuffle(kept.Length, clusters);
        Source = Gather.Rows(kept, order);
        Cluster = clusters is null ? null : Gather.Rows(clusters, order);
        Weight = weights is null ? null : WithMeanOne(Gather.Rows(weights, Source));
        Levels = LevelsOf(treatment, kept);
        Arm = HasUsableArms ? Gather.Rows(ArmsOf(treatment, Levels), Source) : [];
    }

    /// <summary>The source row that each row came from.</summary>
    public int[] Source { get; }

    /// <summary>The treatment's values, rising. An arm is an index into them.</summary>
    public double[] Levels { get; }

    /// <summary>Empty unless <see cref="HasUsableArms"/>.</summary>
    public byte[] Arm { get; }

    /// <summary>With mean one.</summary>
    public double[]? Weight { get; }

    /// <summary>Numbered from 0.</summary>
    public int[]? Cluster { get; }

    public bool HasUsableArms => Levels.Length is >= 2 and <= CrossFitLimits.Arms;

    public static bool AreFrequencies(IReadOnlyList<int> counts, int rows) =>
        counts.Count == rows && counts.All(count => count >= 0) && counts.Sum(count => (long)count) <= MostPeople;

    /// <summary>The number of clusters, and of those in which each arm occurs.</summary>
    public (int Total, int[] ByArm) CountClusters(int[] cluster)
    {
        var total = 0;
        var byArm = new int[Levels.Length];
        var lastSeen = Array.ConvertAll(Levels, _ => -1);
        for (var row = 0; row < cluster.Length; row++)
        {
            if (row == 0 || cluster[row] != cluster[row - 1])
                total++;
            if (lastSeen[Arm[row]] != cluster[row])
                byArm[Arm[row]]++;
            lastSeen[Arm[row]] = cluster[row];
        }

        return (total, byArm);
    }

    private static double[] LevelsOf(double[] treatment, int[] rows)
    {
        // Hashing every row would take longer than shuffling them.
        var levels = new HashSet<double>();
        var first = double.NaN;
        var second = double.NaN;
        foreach (var row in rows)
        {
            var level = treatment[row];
            if ((level == first) | (level == second))
                continue;
            levels.Add(level);
            second = first;
            first = level;
        }

        return [.. levels.Order()];
    }

    /// <summary>For each source row: the levels below its own.</summary>
    private static byte[] ArmsOf(double[] treatment, double[] levels)
    {
        var arms = new byte[treatment.Length];
        foreach (var level in levels.AsSpan(1))
        {
            for (var row = 0; row < arms.Length; row++)
                arms[row] += (byte)(treatment[row] >= level ? 1 : 0);
        }

        return arms;
    }

    private static double[] WithMeanOne(double[] weights)
    {
        // Dividing by the largest first keeps the sum finite.
        var largest = weights.DefaultIfEmpty(1).Max();
        var mean = weights.Sum(weight => weight / largest) / weights.Length;
        return Array.ConvertAll(weights, weight => weight / largest / mean);
    }
}
