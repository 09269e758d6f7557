using System.Runtime.CompilerServices;
using CounterfactualDensity.Numerics;
using static CounterfactualDensity.Learners.LightGbmLibrary;

namespace CounterfactualDensity.Learners;

/// <summary>A sample in LightGBM's own memory.</summary>
internal sealed class LightGbmData : IDisposable
{
    private const int MostRowsForBins = 200_000;
    private const int BlockRows = 1024;

    private LightGbmData(nint handle) => Handle = handle;

    public nint Handle { get; }

    /// <summary>With bins of its own.</summary>
    public static LightGbmData Training(BoosterInput[] inputs, Sample sample, string parameters) =>
        new LightGbmData(Binned(inputs, sample, parameters)).Filled(inputs, sample);

    /// <summary>Other rows, in the same bins.</summary>
    public LightGbmData Alike(BoosterInput[] inputs, Sample sample)
    {
        Check(CreateDataLike(Handle, sample.Count, out var handle));
        return new LightGbmData(handle).Filled(inputs, sample);
    }

    public void Dispose() => Check(FreeData(Handle));

    // LightGBM chooses bins from each input's non-zero values, which it sorts. That is quick if they come sorted. Their
    // rows then mean nothing, and only serve to bundle inputs, which the parameters must turn off.
    private static unsafe nint Binned(BoosterInput[] inputs, Sample sample, string parameters)
    {
        var rows = Math.Min(sample.Count, MostRowsForBins);
        var sorted = GC.AllocateUninitializedArray<double>(checked(inputs.Length * rows));
        var counts = new int[inputs.Length];
        var codes = new byte[rows];
        for (var input = 0; input < inputs.Length; input++)
        {
            inputs[input].Recode(sample.Rows, 0, codes);
            counts[input] = SortNonZero(codes, sorted.AsSpan(input * rows, rows));
        }

        fixed (double* values = sorted)
        fixed (int* places = Gather.All(rows))
        fixed (double** valuesOf = new double*[inputs.Length])
        fixed (int** placesOf = new int*[inputs.Length])
        {
            for (var input = 0; input < inputs.Length; input++)
            {
                valuesOf[input] = values + input * rows;
                placesOf[input] = places;
            }

            Check(
                CreateData(
                    valuesOf,
                    placesOf,
                    inputs.Length,
                    counts,
                    rows,
                    sample.Count,
                    sample.Count,
                    parameters,
                    out var handle
                )
            );
            return handle;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int SortNonZero(byte[] codes, Span<double> sorted)
    {
        var rowsOfCode = new int[byte.MaxValue + 1];
        foreach (var code in codes)
            rowsOfCode[code]++;

        var count = 0;
        for (var code = 1; code < rowsOfCode.Length; code++)
        {
            sorted.Slice(count, rowsOfCode[code]).Fill(code);
            count += rowsOfCode[code];
        }

        return count;
    }

    private LightGbmData Filled(BoosterInput[] inputs, Sample sample)
    {
        try
        {
            Check(SetField(Handle, "label", sample.Target, sample.Count, Floats));
            Check(SetField(Handle, "weight", sample.Weight, sample.Count, Floats));
            Push(inputs, sample.Rows);
            return this;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Push(BoosterInput[] inputs, RowSet rows)
    {
        var cells = new float[BlockRows * inputs.Length];
        var codes = new byte[BlockRows];
        for (var start = 0; start < rows.Count; start += BlockRows)
        {
            var count = Math.Min(BlockRows, rows.Count - start);
            for (var input = 0; input < inputs.Length; input++)
            {
                inputs[input].Recode(rows, start, codes.AsSpan(0, count));
                for (var row = 0; row < count; row++)
                    cells[row * inputs.Length + input] = codes[row];
            }

            Check(PushRows(Handle, cells, Floats, count, inputs.Length, start));
        }
    }
}
