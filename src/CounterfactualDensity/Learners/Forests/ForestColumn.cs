namespace CounterfactualDensity.Learners;

/// <summary>A column with codes below 64, so that any set of them is one word. Code 0 is missing.</summary>
internal sealed record ForestColumn(byte[] Codes, bool IsCategorical)
{
    public const int CodeCount = 64;

    /// <summary>The covariates that vary, with neighbouring bins merged and the rarest levels pooled.</summary>
    public static ForestColumn[] Of(RowSet rows) =>
        [.. rows.Covariates.Where(column => column.Bins.Varies).Select(Coarsen)];

    public static ForestColumn OfScore(float[] score, BinEdges edges)
    {
        var codes = new byte[score.Length];
        for (var row = 0; row < codes.Length; row++)
            codes[row] = edges.CodeOf(score[row]);
        return new ForestColumn(codes, false);
    }

    public static BinEdges EdgesOf(float[] score)
    {
        var sorted = Array.ConvertAll(score[..Math.Min(score.Length, 8192)], value => (double)value);
        Array.Sort(sorted);
        return BinEdges.Of(sorted, CodeCount - 1);
    }

    private static ForestColumn Coarsen(BinnedColumn column)
    {
        var fine = column.Dense().Codes;
        var bins = column.Bins;
        var kept = bins.IsCategorical ? CodeCount - 1 : Math.Max(bins.Count / 4, 24);
        if (bins.Count - 1 <= kept)
            return new ForestColumn(fine, bins.IsCategorical);
        Span<byte> map = stackalloc byte[256];
        for (var code = 1; code < bins.Count; code++)
            map[code] = (byte)(bins.IsCategorical ? Math.Min(code, kept) : 1 + (code - 1) * kept / (bins.Count - 1));
        var codes = new byte[fine.Length];
        for (var row = 0; row < codes.Length; row++)
            codes[row] = map[fine[row]];
        return new ForestColumn(codes, bins.IsCategorical);
    }
}
