using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>
/// A covariate as a list of the rows that lack its usual code, so that it costs by those rows. A category with too
/// many levels for a byte takes this form too.
/// </summary>
internal sealed class SparseColumn : BinnedColumn
{
    private readonly int _count;
    private readonly int[] _listed;

    // Most such columns are flags, whose listed rows all have one code. They keep that code alone.
    private readonly int[]? _codes;
    private readonly int _flag;

    /// <param name="listed">Rising.</param>
    /// <param name="codes">Of the listed rows.</param>
    public SparseColumn(int count, int[] listed, int[] codes, ColumnBins bins)
        : this(count, listed, codes, codes.FirstOrDefault(), bins)
    {
        if (!codes.AsSpan().ContainsAnyExcept(_flag))
            _codes = null;
    }

    private SparseColumn(int count, int[] listed, int[]? codes, int flag, ColumnBins bins)
        : base(bins)
    {
        _count = count;
        _listed = listed;
        _codes = codes;
        _flag = flag;
    }

    public override int Count => _count;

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
        var rows = Gather.Join(Array.ConvertAll(parts, part => part._listed));
        var entry = 0;
        var start = 0;
        foreach (var part in parts)
        {
            foreach (ref var row in rows.AsSpan(entry, part._listed.Length))
                row += start;
            entry += part._listed.Length;
            start += part.Count;
        }

        var filled = Array.FindAll(parts, part => part._listed.Length > 0);
        return
            filled.Length > 0 && Array.TrueForAll(filled, part => part._codes is null && part._flag == filled[0]._flag)
            ? new SparseColumn(start, rows, null, filled[0]._flag, parts[0].Bins)
            : new SparseColumn(start, rows, Gather.Join(Array.ConvertAll(parts, part => part.Codes())), parts[0].Bins);
    }

    /// <summary>The code of one of the <see cref="Listed"/> rows.</summary>
    public int CodeAt(int entry) => _codes?[entry] ?? _flag;

    public override void Write(BinaryWriter writer)
    {
        Bins.Write(writer);
        writer.Write(_count);
        writer.WriteArray(_listed);
        writer.WriteArray(Codes());
    }

    public override DenseColumn Dense()
    {
        const int Last = ColumnBins.MostDenseCodes - 1;
        var all = new byte[_count];
        Array.Fill(all, (byte)Math.Min(Bins.Usual, Last));
        for (var entry = 0; entry < _listed.Length; entry++)
            all[_listed[entry]] = (byte)Math.Min(CodeAt(entry), Last);
        return new DenseColumn(all, Bins.Pooled());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override BinnedColumn Take(RowSelection rows)
    {
        if (rows.Places is not { } places)
            return Of<int>(Gather.Rows(AllCodes(), rows.Rows), Bins);

        // Every entry is written, and only one that is taken moves the end. So nothing branches.
        var listed = _listed.AsSpan(0, FirstFrom(places.Length));
        var scratch = ArrayPool<int>.Shared.Rent(listed.Length);
        var found = 0;
        foreach (var row in listed)
        {
            var place = places[row];
            scratch[found] = place;
            found += ~place >>> 31;
        }

        var taken = scratch[..found];
        found = 0;
        for (var entry = 0; _codes is not null && entry < listed.Length; entry++)
        {
            scratch[found] = _codes[entry];
            found += ~places[listed[entry]] >>> 31;
        }

        var codes = _codes is null ? null : scratch[..found];
        ArrayPool<int>.Shared.Return(scratch);
        return new SparseColumn(rows.Rows.Length, taken, codes, _flag, Bins);
    }

    public override BinnedColumn Slice(Range rows)
    {
        var (start, length) = rows.GetOffsetAndLength(_count);
        var entries = FirstFrom(start)..FirstFrom(start + length);
        var shifted = _listed[entries];
        for (var entry = 0; entry < shifted.Length; entry++)
            shifted[entry] -= start;
        return new SparseColumn(length, shifted, _codes?[entries], _flag, Bins);
    }

    public override int[] AllCodes()
    {
        var all = new int[_count];
        Array.Fill(all, Bins.Usual);
        for (var entry = 0; entry < _listed.Length; entry++)
            all[_listed[entry]] = CodeAt(entry);
        return all;
    }

    public override void MixInto(ulong[] hashes, ulong salt)
    {
        for (var entry = 0; entry < _listed.Length; entry++)
            hashes[_listed[entry]] += RandomStream.Mix(salt + (ulong)CodeAt(entry));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddTo(float[] byRow, float[] table)
    {
        if (_codes is { } codes)
        {
            for (var entry = 0; entry < codes.Length; entry++)
                byRow[_listed[entry]] += table[codes[entry]];
            return;
        }

        var value = table[_flag];
        foreach (var row in _listed)
            byRow[row] += value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddTo(Vector256<float>[] byRow, Vector256<float>[] table)
    {
        if (_codes is { } codes)
        {
            for (var entry = 0; entry < codes.Length; entry++)
                byRow[_listed[entry]] += table[codes[entry]];
            return;
        }

        var value = table[_flag];
        foreach (var row in _listed)
            byRow[row] += value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddUp(Vector256<float>[] byRow, Vector256<float>[] byCode)
    {
        if (_codes is { } codes)
        {
            for (var entry = 0; entry < codes.Length; entry++)
                byCode[codes[entry]] += byRow[_listed[entry]];
            return;
        }

        var sum = byCode[_flag];
        foreach (var row in _listed)
            sum += byRow[row];
        byCode[_flag] = sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddUp(float[] slope, float[] curvature, double[] histogram)
    {
        if (_codes is { } codes)
        {
            for (var entry = 0; entry < codes.Length; entry++)
            {
                var place = 2 * codes[entry];
                histogram[place] += slope[_listed[entry]];
                histogram[place + 1] += curvature[_listed[entry]];
            }

            return;
        }

        var slopes = histogram[2 * _flag];
        var curvatures = histogram[2 * _flag + 1];
        foreach (var row in _listed)
        {
            slopes += slope[row];
            curvatures += curvature[row];
        }

        histogram[2 * _flag] = slopes;
        histogram[2 * _flag + 1] = curvatures;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Step(float[] change, float[] prediction, float[] slope, float[] curvature)
    {
        var listed = _listed;
        var codes = _codes;
        var flagStep = change[_flag];
        for (var entry = 0; entry < listed.Length; entry++)
        {
            var row = listed[entry];
            var step = codes is null ? flagStep : change[codes[entry]];
            prediction[row] += step;
            slope[row] -= curvature[row] * step;
        }
    }

    private int[] Codes() => _codes ?? [.. Enumerable.Repeat(_flag, _listed.Length)];

    private int FirstFrom(int row) => Array.BinarySearch(_listed, row) is var found && found >= 0 ? found : ~found;
}
