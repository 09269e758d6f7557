using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>A covariate as one byte for each row.</summary>
internal sealed class DenseColumn(byte[] codes, ColumnBins bins) : BinnedColumn(bins)
{
    public byte[] Codes { get; } = codes;

    public override int Count => Codes.Length;

    public override void Write(BinaryWriter writer)
    {
        Bins.Write(writer);
        writer.WriteArray(Codes);
    }

    public override DenseColumn Dense() => this;

    public override BinnedColumn Take(RowSelection rows) => new DenseColumn(Gather.Rows(Codes, rows.Rows), Bins);

    public override BinnedColumn Slice(Range rows) => new DenseColumn(Codes[rows], Bins);

    public override int[] AllCodes() => Array.ConvertAll(Codes, code => (int)code);

    public override void MixInto(ulong[] hashes, ulong salt)
    {
        for (var row = 0; row < hashes.Length; row++)
            hashes[row] += RandomStream.Mix(salt + Codes[row]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddTo(float[] byRow, float[] table)
    {
        var own = Codes;
        for (var row = 0; row < own.Length; row++)
            byRow[row] += table[own[row]];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddTo(Vector256<float>[] byRow, Vector256<float>[] table)
    {
        var own = Codes;
        for (var row = 0; row < own.Length; row++)
            byRow[row] += table[own[row]];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddUp(Vector256<float>[] byRow, Vector256<float>[] byCode)
    {
        var own = Codes;
        for (var row = 0; row < own.Length; row++)
            byCode[own[row]] += byRow[row];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddUp(float[] slope, float[] curvature, double[] histogram)
    {
        var own = Codes;
        for (var row = 0; row < own.Length; row++)
        {
            var place = 2 * own[row];
            histogram[place] += slope[row];
            histogram[place + 1] += curvature[row];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Step(float[] change, float[] prediction, float[] slope, float[] curvature)
    {
        var own = Codes;
        for (var row = 0; row < own.Length; row++)
        {
            var step = change[own[row]];
            prediction[row] += step;
            slope[row] -= curvature[row] * step;
        }
    }
}
