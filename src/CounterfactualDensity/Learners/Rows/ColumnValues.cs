using System.Runtime.CompilerServices;

namespace CounterfactualDensity.Learners;

/// <summary>
/// A covariate's value in each row before it is binned, NaN where missing. One that is mostly a single value lists only
/// its other rows, and costs by those. Whatever is computed from it is the same to the bit in either form.
/// </summary>
internal sealed class ColumnValues
{
    /// <summary>Lists every row.</summary>
    public ColumnValues(double[] values)
    {
        Count = values.Length;
        Listed = values;
    }

    /// <param name="usual">Of more than half of the rows.</param>
    /// <param name="rows">The others, rising.</param>
    public ColumnValues(int count, double usual, int[] rows, double[] values)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(2L * rows.Length, count);
        Count = count;
        Usual = usual;
        Rows = rows;
        Listed = values;
    }

    public int Count { get; }

    /// <summary>The value of the <see cref="Unlisted"/> rows.</summary>
    public double Usual { get; } = double.NaN;

    /// <summary>The row of each of the <see cref="Listed"/> values. Null if all are listed.</summary>
    public int[]? Rows { get; }

    public double[] Listed { get; }

    public int Unlisted => Count - Listed.Length;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int CountBlanks()
    {
        var blanks = double.IsNaN(Usual) ? Unlisted : 0;
        foreach (var value in Listed)
            blanks += double.IsNaN(value) ? 1 : 0;
        return blanks;
    }

    /// <summary>The values in no particular order, with the usual one at most so many times.</summary>
    public double[] Abridged(int mostUsual) =>
        Rows is null ? Listed : [.. Enumerable.Repeat(Usual, Math.Min(mostUsual, Unlisted)), .. Listed];

    public double[] Dense() => Rows is null ? Listed : Spread(Usual, Listed);

    /// <summary>An item for each row, from one for the unlisted rows and one for each listed row.</summary>
    public T[] Spread<T>(T usual, T[] listed)
    {
        if (Rows is null)
            return listed;
        var all = new T[Count];
        Array.Fill(all, usual);
        for (var entry = 0; entry < Rows.Length; entry++)
            all[Rows[entry]] = listed[entry];
        return all;
    }
}
