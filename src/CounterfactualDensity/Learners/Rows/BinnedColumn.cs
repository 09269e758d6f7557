using System.Numerics;
using System.Runtime.Intrinsics;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>
/// A covariate as one code for each row, with the loops that the regressions run over it. A table gives a value to
/// each code. A sparse column skips the rows with its usual code, so its tables must be zero there, and its sums for
/// that code are left as they were.
/// </summary>
internal abstract class BinnedColumn(ColumnBins bins)
{
    public ColumnBins Bins => bins;

    public abstract int Count { get; }

    /// <summary>In the form that the bins ask for.</summary>
    public static BinnedColumn Of<T>(T[] codes, ColumnBins bins)
        where T : IBinaryInteger<T> =>
        bins.IsSparse
            ? SparseColumn.Of<T>(codes, bins)
            : new DenseColumn(codes as byte[] ?? Array.ConvertAll(codes, code => byte.CreateChecked(code)), bins);

    /// <summary>The rows of some parts of one column, one after another.</summary>
    public static BinnedColumn Join(BinnedColumn[] parts) =>
        parts switch
        {
            [var only] => only,
            [SparseColumn, ..] => SparseColumn.Join([.. parts.Cast<SparseColumn>()]),
            _ => new DenseColumn(Gather.Join(Array.ConvertAll(parts, part => part.Dense().Codes)), parts[0].Bins),
        };

    public static BinnedColumn Read(BinaryReader reader)
    {
        var bins = ColumnBins.Read(reader);
        return bins.IsSparse
            ? new SparseColumn(reader.ReadInt32(), reader.ReadArray<int>(), reader.ReadArray<int>(), bins)
            : new DenseColumn(reader.ReadArray<byte>(), bins);
    }

    public abstract void Write(BinaryWriter writer);

    /// <summary>
    /// One byte for each row, as trees need. The rarest levels of a large category share the last code.
    /// </summary>
    public abstract DenseColumn Dense();

    public abstract BinnedColumn Take(RowSelection rows);

    public abstract BinnedColumn Slice(Range rows);

    /// <summary>Each row's code, in full.</summary>
    public abstract int[] AllCodes();

    /// <summary>Mixes each row's code into its hash.</summary>
    public abstract void MixInto(ulong[] hashes, ulong salt);

    /// <summary>byRow[row] += table[its code].</summary>
    public abstract void AddTo(float[] byRow, float[] table);

    /// <inheritdoc cref="AddTo(float[], float[])"/>
    public abstract void AddTo(Vector256<float>[] byRow, Vector256<float>[] table);

    /// <summary>byCode[a row's code] += byRow[row].</summary>
    public abstract void AddUp(Vector256<float>[] byRow, Vector256<float>[] byCode);

    /// <summary>Adds the slopes to histogram[2 * code] and the curvatures to histogram[2 * code + 1].</summary>
    public abstract void AddUp(float[] slope, float[] curvature, double[] histogram);

    /// <summary>Moves each row's prediction by change[its code], and its slope as a quadratic loss would.</summary>
    public abstract void Step(float[] change, float[] prediction, float[] slope, float[] curvature);
}
