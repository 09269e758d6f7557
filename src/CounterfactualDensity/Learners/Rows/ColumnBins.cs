using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>
/// What a column's codes mean. Code 0 is missing. A number's codes rise with its value; a category's fall with its
/// frequency, so that they do not depend on how the levels are spelt.
/// </summary>
/// <param name="Values">
/// By code: a number's mean in the bin, standardised over the column. Zero for missing and for categories.
/// </param>
/// <param name="Shares">By code: the share of all rows.</param>
internal sealed record ColumnBins(bool IsCategorical, float[] Values, float[] Shares)
{
    public const byte Missing = 0;

    /// <summary>The most codes of a <see cref="DenseColumn"/>.</summary>
    public const int MostDenseCodes = 255;

    private const byte Version = 2;
    private const float SparseFrom = 0.8f;

    private ColumnBins? _pooled;

    /// <summary>The number of codes, the missing one included.</summary>
    public int Count => Shares.Length;

    public bool HasMissing => Shares[Missing] > 0;

    /// <summary>Whether there is anything to learn from: two values, or a value and blanks.</summary>
    public bool Varies => Count > (HasMissing ? 1 : 2);

    /// <summary>The coefficients that it needs in a linear model.</summary>
    public int Terms => (HasMissing ? 1 : 0) + Math.Clamp(Count - 2, 0, IsCategorical ? int.MaxValue : 1);

    /// <summary>The commonest code.</summary>
    public int Usual { get; } = Array.IndexOf(Shares, Shares.Max());

    /// <summary>Whether the column is kept as a <see cref="SparseColumn"/>.</summary>
    public bool IsSparse => Count > MostDenseCodes || Shares[Usual] >= SparseFrom;

    /// <summary>
    /// These bins, with the rarest levels of a large category sharing the last code that a byte allows.
    /// </summary>
    public ColumnBins Pooled() =>
        Count <= MostDenseCodes
            ? this
            : _pooled ??= new ColumnBins(
                IsCategorical,
                Values[..MostDenseCodes],
                [.. Shares.AsSpan(0, MostDenseCodes - 1), Shares.Skip(MostDenseCodes - 1).Sum()]
            );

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
