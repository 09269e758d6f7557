namespace CounterfactualDensity.Learners;

/// <summary>
/// Turns covariates into bytes. It looks at neither treatment nor outcome, so one binning serves every fold.
/// </summary>
internal static class Binning
{
    private const int MostBins = 254;
    private const int FewestBins = 32;
    private const int RowsPerBin = 32;
    private const int SampledValues = 1 << 16;

    // A level of one row is never both learned from and predicted.
    private const int FewestLevelRows = 2;

    /// <summary>Bins of about equal counts; a column with few distinct values keeps each apart.</summary>
    /// <param name="values">NaN is missing. In shuffled order, since the edges come from the first values.</param>
    public static BinnedColumn OfNumbers(ReadOnlySpan<double> values) => OfNumbers(values, EdgesOf(values));

    public static BinEdges EdgesOf(ReadOnlySpan<double> values) =>
        BinEdges.Of(SortedSample(values), Math.Clamp(values.Length / RowsPerBin, FewestBins, MostBins));

    public static BinnedColumn OfNumbers(ReadOnlySpan<double> values, BinEdges edges)
    {
        var codes = new byte[values.Length];
        var counts = new double[edges.Bins + 1];
        var sums = new double[edges.Bins + 1];
        Encode(values, edges, codes, counts, sums);
        var used = counts[ColumnBins.Missing] == values.Length ? 1 : counts.Length;
        return BinnedColumn.Of(
            codes,
            new ColumnBins(false, StandardisedMeans(counts, sums)[..used], Shares(counts, values.Length)[..used])
        );
    }

    /// <summary>Each level gets a code, the commonest first. Levels of one row share the last.</summary>
    /// <param name="codes">Each row's level, from 0; NaN is missing.</param>
    public static BinnedColumn OfCategories(ReadOnlySpan<double> codes, int levels)
    {
        var rows = new int[levels];
        var seen = new List<int>();
        foreach (var level in codes)
        {
            if (!double.IsNaN(level) && rows[(int)level]++ == 0)
                seen.Add((int)level);
        }

        int[] kept = [.. seen.Where(level => rows[level] >= FewestLevelRows).OrderByDescending(level => rows[level])];
        var codeOf = new int[levels];
        Array.Fill(codeOf, kept.Length + 1);
        for (var rank = 0; rank < kept.Length; rank++)
            codeOf[kept[rank]] = rank + 1;

        var binned = new int[codes.Length];
        var counts = new double[kept.Length + (kept.Length < seen.Count ? 2 : 1)];
        for (var row = 0; row < binned.Length; row++)
        {
            binned[row] = double.IsNaN(codes[row]) ? ColumnBins.Missing : codeOf[(int)codes[row]];
            counts[binned[row]]++;
        }

        var bins = new ColumnBins(true, new float[counts.Length], Shares(counts, codes.Length));
        return BinnedColumn.Of(binned, bins);
    }

    // The first values, and any later one beyond their range: a flag that is set in a few rows of millions keeps its
    // bin.
    private static double[] SortedSample(ReadOnlySpan<double> values)
    {
        var sample = new List<double>(Math.Min(values.Length, SampledValues + 64));
        var low = double.PositiveInfinity;
        var high = double.NegativeInfinity;
        foreach (var value in values)
        {
            if (double.IsNaN(value) || (sample.Count >= SampledValues && value >= low && value <= high))
                continue;
            sample.Add(value);
            low = Math.Min(low, value);
            high = Math.Max(high, value);
        }

        var sorted = sample.ToArray();
        Array.Sort(sorted);
        return sorted;
    }

    private static void Encode(
        ReadOnlySpan<double> values,
        BinEdges edges,
        byte[] codes,
        double[] counts,
        double[] sums
    )
    {
        for (var row = 0; row < values.Length; row++)
        {
            var value = values[row];
            var code = codes[row] = double.IsNaN(value) ? ColumnBins.Missing : edges.CodeOf(value);
            counts[code]++;
            sums[code] += Math.Clamp(value, -1e140, 1e140);
        }
    }

    private static float[] StandardisedMeans(double[] counts, double[] sums)
    {
        var present = 0.0;
        var total = 0.0;
        var squares = 0.0;
        for (var code = 1; code < counts.Length; code++)
        {
            present += counts[code];
            total += sums[code];
        }
        double Deviation(int code) => counts[code] > 0 ? sums[code] / counts[code] - total / present : 0;
        for (var code = 1; code < counts.Length; code++)
            squares += counts[code] * Deviation(code) * Deviation(code);
        var means = new float[counts.Length];
        for (var code = 1; code < counts.Length && squares > 0; code++)
            means[code] = (float)(Deviation(code) / Math.Sqrt(squares / present));
        return means;
    }

    private static float[] Shares(double[] counts, int rows) =>
        Array.ConvertAll(counts, count => (float)(count / Math.Max(rows, 1)));
}
