namespace CounterfactualDensity.Learners;

/// <summary>The bins of a covariate that a model computes itself, so that new rows get the same codes.</summary>
internal sealed record BinnedScore(BinEdges Edges, ColumnBins Bins)
{
    public static BinnedScore Of(double[] values)
    {
        var edges = Binning.EdgesOf(values);
        return new BinnedScore(edges, Binning.OfNumbers(values, edges).Bins);
    }

    public static BinnedScore Read(BinaryReader reader) => new(BinEdges.Read(reader), ColumnBins.Read(reader));

    public void Write(BinaryWriter writer)
    {
        Edges.Write(writer);
        Bins.Write(writer);
    }

    public BinnedColumn Column(float[] values)
    {
        var codes = new byte[values.Length];
        for (var row = 0; row < codes.Length; row++)
            codes[row] = Edges.CodeOf(values[row]);
        return new DenseColumn(codes, Bins);
    }
}
