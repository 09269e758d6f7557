using System.Collections;
using System.Runtime.CompilerServices;
using CounterfactualDensity.Learners;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>Evenly spaced rows, the same for every column.</summary>
internal sealed class SurveySample
{
    private readonly byte[] _arm;
    private readonly int[] _rows;
    private readonly BitArray _isSampled;
    private readonly int[] _armRows;

    /// <param name="arm">Of each row.</param>
    public SurveySample(byte[] arm, int arms, int mostRows)
    {
        _arm = arm;
        _rows = new int[Math.Min(arm.Length, mostRows)];
        _isSampled = new BitArray(arm.Length);
        _armRows = new int[arms];
        for (var place = 0; place < _rows.Length; place++)
        {
            var row = _rows[place] = (int)((long)place * arm.Length / _rows.Length);
            _isSampled[row] = true;
            _armRows[arm[row]]++;
        }
    }

    /// <summary>The sampled values that are not blank, rising, and the arm of each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double[] Values, byte[] Arm) Sorted(ColumnValues values)
    {
        var sample = new double[_rows.Length];
        var armOf = new byte[_rows.Length];
        int[] unlisted = [.. _armRows];
        var taken = 0;
        var rows = values.Rows ?? _rows;
        for (var entry = 0; entry < rows.Length; entry++)
        {
            var row = rows[entry];
            if (!_isSampled[row])
                continue;
            unlisted[_arm[row]]--;
            sample[taken] = values.Listed[values.Rows is null ? row : entry];
            armOf[taken] = _arm[row];
            taken += double.IsNaN(sample[taken]) ? 0 : 1;
        }

        Array.Sort(sample, armOf, 0, taken);
        if (!double.IsNaN(values.Usual))
            taken += Insert(values.Usual, unlisted, sample, armOf, taken);
        Array.Resize(ref sample, taken);
        Array.Resize(ref armOf, taken);
        return (sample, armOf);
    }

    /// <summary>
    /// Puts a value among the first sorted ones, so many times for each arm, and returns how many in all.
    /// </summary>
    private static int Insert(double value, int[] byArm, double[] sample, byte[] armOf, int sorted)
    {
        var found = Array.BinarySearch(sample, 0, sorted, value);
        var place = found >= 0 ? found : ~found;
        var count = byArm.Sum();
        Array.Copy(sample, place, sample, place + count, sorted - place);
        Array.Copy(armOf, place, armOf, place + count, sorted - place);
        Array.Fill(sample, value, place, count);
        foreach (var (arm, rows) in byArm.Index())
        {
            Array.Fill(armOf, (byte)arm, place, rows);
            place += rows;
        }

        return count;
    }
}
