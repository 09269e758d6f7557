namespace CounterfactualDensity.Learners;

/// <summary>Turns covariates into bytes. It looks at neither treatment nor outcome, so one binning serves every fold.</summary>
internal static class Binning
{
    private const int MostBins = 254;
    private const int FewestBins = 32;
    private const int RowsPerBin = 32;
    private const int SampledValues = 1 << 16;
    private const int RareLevelRows = 5;

    /// <summary>Bins of about equal counts; a column with few distinct values keeps each apart.</summary>
    /// <param name="values">NaN is missing. In shuffled order, since the edges come from the first values.</param>
    public static BinnedColumn OfNumbers(ReadOnlySpan<double> values)
    {
        var bins = Math.Clamp(values.Length / RowsPerBin, FewestBins, MostBins);
        var edges = BinEdges.Of(SortedSample(values), bins);
        var codes = new byte[values.Length];
        var counts = new double[edges.Bins + 1];
        var sums = new double[edges.Bins + 1];
        Encode(values, edges, codes, counts, sums);
        var used = counts[ColumnBins.Missing] == values.Length ? 1 : counts.Length;
        return new BinnedColumn(
            codes,
            new ColumnBins(false, StandardisedMeans(counts, sums)[..used], Shares(counts, values.Length)[..used])
        );
    }

    /// <summary>The commonest levels keep a code each, and the rest share the last.</summary>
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

        var kept = seen.Where(level => rows[level] >= RareLevelRows)
            .OrderByDescending(level => rows[level])
            .Take(MostBins - 1)
            .ToArray();
        var codeOf = new byte[levels];
        Array.Fill(codeOf, (byte)(kept.Length + 1));
        for (var rank = 0; rank < kept.Length; rank++)
            codeOf[kept[rank]] = (byte)(rank + 1);

        var binned = new byte[codes.Length];
        var counts = new double[kept.Length + (kept.Length < seen.Count ? 2 : 1)];
        for (var row = 0; row < binned.Length; row++)
            counts[binned[row] = double.IsNaN(codes[row]) ? ColumnBins.Missing : codeOf[(int)codes[row]]]++;
        return new BinnedColumn(binned, new ColumnBins(true, new float[counts.Length], Shares(counts, codes.Length)));
    }

    // The first values, and any later one beyond their range: a flag that is set in a few rows of millions keeps its bin.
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
