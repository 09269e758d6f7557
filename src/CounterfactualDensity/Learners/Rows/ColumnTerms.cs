using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>The regression terms of one covariate: first its indicators, then its curves.</summary>
/// <param name="Indicators">The codes that have one: being blank, a flag's rarer value, and each level.</param>
/// <param name="Curves">
/// For a number, a line and then cosines of its rank, orthonormal over the rows that have a value: [curve][code].
/// </param>
internal sealed record ColumnTerms(int[] Indicators, float[][] Curves)
{
    // In standard deviations. It keeps a few wild values from ruling a slope.
    private const double LineReach = 4;

    public int Count => Indicators.Length + Curves.Length;

    /// <param name="cosines">The most that a number gets.</param>
    public static ColumnTerms Of(ColumnBins bins, int cosines)
    {
        if (!bins.Varies)
            return new ColumnTerms([], []);
        int[] blank = bins.HasMissing ? [ColumnBins.Missing] : [];
        return bins.Count switch
        {
            < 3 => new ColumnTerms(blank, []),
            3 => new ColumnTerms([.. blank, bins.Shares[1] < bins.Shares[2] ? 1 : 2], []),
            _ when bins.IsCategorical => new ColumnTerms([.. blank, .. Gather.All(bins.Count).AsSpan(1)], []),
            _ => new ColumnTerms(blank, CurvesOf(bins, Math.Min(bins.Count - 3, cosines))),
        };
    }

    private static float[][] CurvesOf(ColumnBins bins, int cosines)
    {
        var present = 1.0 - bins.Shares[ColumnBins.Missing];
        var roots = Array.ConvertAll(bins.Shares, share => Math.Sqrt(share / present));
        roots[ColumnBins.Missing] = 0;

        // Where most rows share one value, the others are far out without being wild.
        var stretch =
            bins.IsSparse && bins.Usual != ColumnBins.Missing ? 1 / Math.Sqrt(1.0001 - bins.Shares[bins.Usual]) : 1;
        var reach = stretch * LineReach;
        var basis = new OrthonormalSet();
        basis.Add(roots);
        basis.Add(VectorMath.Times(roots, Array.ConvertAll(bins.Values, value => Math.Clamp(value, -reach, reach))));
        for (var order = 1; order <= cosines; order++)
            basis.Add(VectorMath.Times(roots, Cosine(bins, order)));

        var curves = new float[basis.Vectors.Count - 1][];
        for (var index = 0; index < curves.Length; index++)
        {
            curves[index] = new float[bins.Count];
            for (var code = 1; code < bins.Count; code++)
            {
                var value = roots[code] > 0 ? basis.Vectors[index + 1][code] / roots[code] : 0;
                curves[index][code] = (float)Math.Clamp(value, -1.25 * reach, 1.25 * reach);
            }
        }

        return curves;
    }

    private static double[] Cosine(ColumnBins bins, int order)
    {
        var present = 1.0 - bins.Shares[ColumnBins.Missing];
        var cosine = new double[bins.Count];
        var below = 0.0;
        for (var code = 1; code < cosine.Length; code++)
        {
            cosine[code] = double.CosPi(order * (below + bins.Shares[code] / 2) / present);
            below += bins.Shares[code];
        }

        return cosine;
    }
}
