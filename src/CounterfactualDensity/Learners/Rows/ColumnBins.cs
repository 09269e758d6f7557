using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>A covariate as one byte a row.</summary>
internal sealed record BinnedColumn(byte[] Codes, ColumnBins Bins);

/// <summary>
/// What a column's codes mean. Code 0 is missing. A number's codes rise with its value; a category's fall with its
/// frequency, so that they do not depend on how the levels are spelt.
/// </summary>
/// <param name="Values">By code: a number's mean in the bin, standardised over the column. Zero for missing and for categories.</param>
/// <param name="Shares">By code: the share of all rows.</param>
internal sealed record ColumnBins(bool IsCategorical, float[] Values, float[] Shares)
{
    public const byte Missing = 0;
    private const byte Version = 1;

    /// <summary>The number of codes, the missing one included.</summary>
    public int Count => Shares.Length;

    public bool HasMissing => Shares[Missing] > 0;

    /// <summary>Whether there is anything to learn from: two values, or a value and blanks.</summary>
    public bool Varies => Count > (HasMissing ? 1 : 2);

    public static ColumnBins Read(BinaryReader reader)
    {
        reader.ExpectVersion(Version, "binning");
        return new ColumnBins(reader.ReadBoolean(), reader.ReadArray<float>(), reader.ReadArray<float>());
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Version);
        writer.Write(IsCategorical);
        writer.WriteArray(Values);
        writer.WriteArray(Shares);
    }
}
