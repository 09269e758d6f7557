using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>
/// A covariate as a list of the rows that lack its usual code, so that it costs by those rows. A category with too
/// many levels for a byte takes this form too.
/// </summary>
/// <param name="listed">Rising.</param>
/// <param name="codes">Of the listed rows.</param>
internal sealed class SparseColumn(int count, int[] listed, int[] codes, ColumnBins bins) : BinnedColumn(bins)
{
    private readonly int[] _listed = listed;
    private readonly int[] _codes = codes;

    public override int Count => count;

    /// <summary>The rows that lack the usual code, rising.</summary>
    public ReadOnlySpan<int> Listed => _listed;

    public static SparseColumn Of<T>(ReadOnlySpan<T> all, ColumnBins bins)
        where T : IBinaryInteger<T>
    {
        var usual = T.CreateChecked(bins.Usual);
        var rows = new int[all.Length - all.Count(usual)];
        var own = new int[rows.Length];
        var found = 0;
        for (var row = 0; found < rows.Length; row++)
        {
            if (all[row] == usual)
                continue;
            rows[found] = row;
            own[found++] = int.CreateTruncating(all[row]);
        }

        return new SparseColumn(all.Length, rows, own, bins);
    }

    public static SparseColumn Join(SparseColumn[] parts)
    {
        var rows = new List<int>();
        var start = 0;
        foreach (var part in parts)
        {
            foreach (var row in part._listed)
                rows.Add(start + row);
            start += part.Count;
        }

        var own = Gather.Join(Array.ConvertAll(parts, part => part._codes));
        return new SparseColumn(start, [.. rows], own, parts[0].Bins);
    }

    /// <summary>The code of one of the <see cref="Listed"/> rows.</summary>
    public int CodeAt(int entry) => _codes[entry];

    public override void Write(BinaryWriter writer)
    {
        Bins.Write(writer);
        writer.Write(count);
        writer.WriteArray(_listed);
        writer.WriteArray(_codes);
    }

    public override DenseColumn Dense()
    {
        const int Last = ColumnBins.MostDenseCodes - 1;
        var all = new byte[count];
        Array.Fill(all, (byte)Math.Min(Bins.Usual, Last));
        for (var entry = 0; entry < _listed.Length; entry++)
            all[_listed[entry]] = (byte)Math.Min(_codes[entry], Last);
        return new DenseColumn(all, Bins.Pooled());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override BinnedColumn Take(RowSelection rows)
    {
        if (rows.Places is not { } places)
            return Of<int>(Gather.Rows(AllCodes(), rows.Rows), Bins);

        var kept = 0;
        foreach (var row in _listed)
            kept += row < places.Length && places[row] >= 0 ? 1 : 0;
        var taken = new int[kept];
        var own = new int[kept];
        var found = 0;
        for (var entry = 0; found < kept; entry++)
        {
            taken[found] = places[_listed[entry]];
            own[found] = _codes[entry];
            found += taken[found] >= 0 ? 1 : 0;
        }

        return new SparseColumn(rows.Rows.Length, taken, own, Bins);
    }

    public override BinnedColumn Slice(Range rows)
    {
        var (start, length) = rows.GetOffsetAndLength(count);
        var entries = FirstFrom(start)..FirstFrom(start + length);
        var shifted = _listed[entries];
        for (var entry = 0; entry < shifted.Length; entry++)
            shifted[entry] -= start;
        return new SparseColumn(length, shifted, _codes[entries], Bins);
    }

    public override int[] AllCodes()
    {
        var all = new int[count];
        Array.Fill(all, Bins.Usual);
        for (var entry = 0; entry < _listed.Length; entry++)
            all[_listed[entry]] = _codes[entry];
        return all;
    }

    public override void MixInto(ulong[] hashes, ulong salt)
    {
        for (var entry = 0; entry < _listed.Length; entry++)
            hashes[_listed[entry]] += RandomStream.Mix(salt + (ulong)_codes[entry]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddTo(float[] byRow, float[] table)
    {
        for (var entry = 0; entry < _listed.Length; entry++)
            byRow[_listed[entry]] += table[_codes[entry]];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddTo(Vector256<float>[] byRow, Vector256<float>[] table)
    {
        for (var entry = 0; entry < _listed.Length; entry++)
            byRow[_listed[entry]] += table[_codes[entry]];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddUp(Vector256<float>[] byRow, Vector256<float>[] byCode)
    {
        for (var entry = 0; entry < _listed.Length; entry++)
            byCode[_codes[entry]] += byRow[_listed[entry]];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddUp(float[] slope, float[] curvature, double[] histogram)
    {
        for (var entry = 0; entry < _listed.Length; entry++)
        {
            var place = 2 * _codes[entry];
            histogram[place] += slope[_listed[entry]];
            histogram[place + 1] += curvature[_listed[entry]];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Step(float[] change, float[] prediction, float[] slope, float[] curvature)
    {
        for (var entry = 0; entry < _listed.Length; entry++)
        {
            var row = _listed[entry];
            var step = change[_codes[entry]];
            prediction[row] += step;
            slope[row] -= curvature[row] * step;
        }
    }

    private int FirstFrom(int row) => Array.BinarySearch(_listed, row) is var found && found >= 0 ? found : ~found;
}
