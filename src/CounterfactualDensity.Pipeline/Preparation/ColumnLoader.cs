using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Learners;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>
/// Loads columns for the analysed rows, on one thread. What it gives is good until its next call: all columns pass
/// through the same arrays, since the collector would let a dozen earlier ones pile up.
/// </summary>
internal sealed class ColumnLoader(StudyTable table, Cohort cohort)
{
    /// <summary>About what a thread holds for each row while it prepares a column.</summary>
    public const int BytesForEachRow = 24;

    // A column is listed if at most one row in so many is unusual.
    private const int LeastRowsForEachListed = 4;

    private readonly List<ValueRun> _runs = [];
    private readonly List<(int Place, double Value)> _unusual = [];
    private double[] _inFileOrder = [];
    private double[] _picked = [];
    private ulong[] _isListed = [];
    private int[] _listedBefore = [];

    /// <summary>A value for each row, NaN where missing.</summary>
    public double[] Load(TableColumn column)
    {
        Array.Resize(ref _inFileOrder, table.Rows);
        Array.Resize(ref _picked, cohort.Rows);
        table.Load(column, _inFileOrder);
        cohort.Shuffle.Apply(_inFileOrder, _picked);
        return _picked;
    }

    /// <summary>A column that is mostly one value costs by its other rows.</summary>
    public ColumnValues LoadCovariate(TableColumn column) =>
        (table.TryLoad(column, _runs) ? Sparse(CollectionsMarshal.AsSpan(_runs)) : null) ?? new(Load(column));

    /// <summary>The value of more than half of the rows, if there is one, by the Boyer-Moore vote.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Majority(ReadOnlySpan<ValueRun> runs)
    {
        var candidate = double.NaN;
        var lead = 0;
        foreach (var run in runs)
        {
            lead += AreSame(run.Value, candidate) ? run.Rows : -run.Rows;
            if (lead >= 0)
                continue;
            candidate = run.Value;
            lead = -lead;
        }

        return candidate;
    }

    private static bool AreSame(double first, double second) =>
        BitConverter.DoubleToInt64Bits(first) == BitConverter.DoubleToInt64Bits(second);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ColumnValues? Sparse(ReadOnlySpan<ValueRun> runs)
    {
        var usual = Majority(runs);
        var places = cohort.Shuffle.Places;
        var most = cohort.Rows / LeastRowsForEachListed;
        var end = 0;
        _unusual.Clear();
        foreach (var run in runs)
        {
            end += run.Rows;
            if (AreSame(run.Value, usual))
                continue;
            for (var row = end - run.Rows; row < end; row++)
            {
                if (places[row] < 0)
                    continue;
                if (_unusual.Count == most)
                    return null;
                _unusual.Add((places[row], run.Value));
            }
        }

        return InOrder(CollectionsMarshal.AsSpan(_unusual), usual);
    }

    /// <summary>Sorts by place without comparing: an entry's rank is the number of bits set before its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ColumnValues InOrder(ReadOnlySpan<(int Place, double Value)> entries, double usual)
    {
        const int Bits = 64;
        Array.Resize(ref _isListed, cohort.Rows / Bits + 1);
        Array.Resize(ref _listedBefore, _isListed.Length);
        Array.Clear(_isListed);
        foreach (var (place, _) in entries)
            _isListed[place / Bits] |= 1UL << (place % Bits);
        for (var word = 1; word < _isListed.Length; word++)
            _listedBefore[word] = _listedBefore[word - 1] + BitOperations.PopCount(_isListed[word - 1]);

        var rows = new int[entries.Length];
        var values = new double[entries.Length];
        foreach (var (place, value) in entries)
        {
            var earlier = _isListed[place / Bits] & ((1UL << (place % Bits)) - 1);
            var rank = _listedBefore[place / Bits] + BitOperations.PopCount(earlier);
            rows[rank] = place;
            values[rank] = value;
        }

        return new ColumnValues(cohort.Rows, usual, rows, values);
    }
}
