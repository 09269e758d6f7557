using System.Numerics;
using System.Runtime.CompilerServices;
using CounterfactualDensity.Numerics;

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

    private const double LargestSummed = 1e140;

    // Any number of rows times a whole number up to this is exact in a double.
    private const double LargestExactTerm = 1 << 20;

    // A level of one row is never both learned from and predicted.
    private const int FewestLevelRows = 2;

    /// <summary>Bins of about equal counts; a column with few distinct values keeps each apart.</summary>
    /// <param name="values">NaN is missing. In shuffled order, since the edges come from the first values.</param>
    public static BinnedColumn OfNumbers(ReadOnlySpan<double> values) => OfNumbers(values, EdgesOf(values));

    /// <inheritdoc cref="OfNumbers(ReadOnlySpan{double})"/>
    public static BinnedColumn OfNumbers(ColumnValues values)
    {
        var usual = values.Usual;
        if (values.Rows is null || EdgesOfSparse(values, values.Rows) is not { } edges)
            return OfNumbers(values.Dense());
        var codes = edges.CodesOf(values.Listed);
        var (counts, sums) = Totals(values.Listed, codes, edges);
        var usualCode = double.IsNaN(usual) ? ColumnBins.Missing : edges.CodeOf(usual);

        // One product must give what adding the rows in their order would.
        var isExact = counts[usualCode] == 0 && double.IsInteger(usual) && Math.Abs(usual) <= LargestExactTerm;
        if (!isExact && usual != 0 && !double.IsNaN(usual))
            return OfNumbers(values.Dense(), edges);
        counts[usualCode] += values.Unlisted;
        sums[usualCode] += values.Unlisted * usual;
        return Assemble(values, usualCode, codes, BinsOfNumbers(counts, sums, values.Count));
    }

    public static BinEdges EdgesOf(ReadOnlySpan<double> values) =>
        BinEdges.Of(SortedSample(values, SampledValues), BinsFor(values.Length));

    public static BinnedColumn OfNumbers(ReadOnlySpan<double> values, BinEdges edges)
    {
        var codes = edges.CodesOf(values);
        var (counts, sums) = Totals(values, codes, edges);
        return BinnedColumn.Of(codes, BinsOfNumbers(counts, sums, values.Length));
    }

    /// <summary>Each level gets a code, the commonest first. Levels of one row share the last.</summary>
    /// <param name="codes">Each row's level, from 0; NaN is missing.</param>
    public static BinnedColumn OfCategories(double[] codes, int levels) =>
        OfCategories(new ColumnValues(codes), levels);

    /// <inheritdoc cref="OfCategories(double[], int)"/>
    public static BinnedColumn OfCategories(ColumnValues codes, int levels)
    {
        var rows = new int[levels];
        var seen = new List<int>();
        foreach (var level in codes.Listed)
        {
            if (!double.IsNaN(level) && rows[(int)level]++ == 0)
                seen.Add((int)level);
        }

        // No other level is as common, so it does not matter when this one was first seen.
        if (!double.IsNaN(codes.Usual))
        {
            if (rows[(int)codes.Usual] == 0)
                seen.Add((int)codes.Usual);
            rows[(int)codes.Usual] += codes.Unlisted;
        }

        int[] kept = [.. seen.Where(level => rows[level] >= FewestLevelRows).OrderByDescending(level => rows[level])];
        var codeOf = new int[levels];
        Array.Fill(codeOf, kept.Length + 1);
        for (var rank = 0; rank < kept.Length; rank++)
            codeOf[kept[rank]] = rank + 1;
        int CodeOf(double level) => double.IsNaN(level) ? ColumnBins.Missing : codeOf[(int)level];

        var binned = new int[codes.Listed.Length];
        var counts = new double[kept.Length + (kept.Length < seen.Count ? 2 : 1)];
        counts[CodeOf(codes.Usual)] = codes.Unlisted;
        for (var entry = 0; entry < binned.Length; entry++)
        {
            binned[entry] = CodeOf(codes.Listed[entry]);
            counts[binned[entry]]++;
        }

        var bins = new ColumnBins(true, new float[counts.Length], Shares(counts, codes.Count));
        return Assemble(codes, CodeOf(codes.Usual), binned, bins);
    }

    private static int BinsFor(int rows) => Math.Clamp(rows / RowsPerBin, FewestBins, MostBins);

    /// <param name="codes">Of the listed rows.</param>
    private static BinnedColumn Assemble<T>(ColumnValues values, T usual, T[] codes, ColumnBins bins)
        where T : IBinaryInteger<T>
    {
        if (values.Rows is not { } rows || !bins.IsSparse)
            return BinnedColumn.Of(values.Spread(usual, codes), bins);
        var listed = new int[codes.Length - codes.AsSpan().Count(usual)];
        var own = new int[listed.Length];
        var found = 0;
        for (var entry = 0; found < listed.Length; entry++)
        {
            if (codes[entry] == usual)
                continue;
            listed[found] = rows[entry];
            own[found++] = int.CreateTruncating(codes[entry]);
        }

        return new SparseColumn(values.Count, listed, own, bins);
    }

    /// <summary>The edges that the dense form gives. Null if the sampled rows are all listed ones.</summary>
    private static BinEdges? EdgesOfSparse(ColumnValues values, int[] rows)
    {
        var bins = BinsFor(values.Count);
        if (double.IsNaN(values.Usual))
            return BinEdges.Of(SortedSample(values.Listed, SampledValues), bins);
        var end = SampledValues;
        var entry = 0;
        for (; entry < rows.Length && rows[entry] < end; entry++)
            end += double.IsNaN(values.Listed[entry]) ? 1 : 0;
        var more = Math.Min(end, values.Count) - entry - 1;
        return more < 0
            ? null
            : BinEdges.Of(SortedSample(values.Abridged(1), SampledValues - more), bins, values.Usual, more);
    }

    // The first values, and any later one beyond their range: a flag that is set in a few rows of millions keeps its
    // bin.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] SortedSample(ReadOnlySpan<double> values, int first)
    {
        var sample = new List<double>(Math.Min(values.Length, first + 64));
        var low = double.PositiveInfinity;
        var high = double.NegativeInfinity;
        var isSorted = true;
        for (var row = 0; row < values.Length; row++)
        {
            if (sample.Count >= first)
                row += CountWithin(values[row..^1], low, high);
            var value = values[row];
            if (double.IsNaN(value) || (sample.Count >= first && value >= low && value <= high))
                continue;
            sample.Add(value);
            isSorted &= value >= high;
            low = Math.Min(low, value);
            high = Math.Max(high, value);
        }

        var sorted = sample.ToArray();
        if (!isSorted)
            RadixSort.Sort(sorted);
        return sorted;
    }

    /// <summary>How many of the first values are missing or within a range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static int CountWithin(ReadOnlySpan<double> values, double low, double high)
    {
        var count = 0;
        while (count < values.Length && !(values[count] < low || values[count] > high))
            count++;
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double[] Counts, double[] Sums) Totals(ReadOnlySpan<double> values, byte[] codes, BinEdges edges)
    {
        var counts = new double[edges.Bins + 1];
        var sums = new double[edges.Bins + 1];
        for (var row = 0; row < values.Length; row++)
        {
            counts[codes[row]]++;
            sums[codes[row]] += Math.Clamp(values[row], -LargestSummed, LargestSummed);
        }

        return (counts, sums);
    }

    private static ColumnBins BinsOfNumbers(double[] counts, double[] sums, int rows)
    {
        var used = counts[ColumnBins.Missing] == rows ? 1 : counts.Length;
        return new ColumnBins(false, StandardisedMeans(counts, sums)[..used], Shares(counts, rows)[..used]);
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
