using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>One function of one covariate.</summary>
/// <param name="Values">By code.</param>
/// <param name="Threshold">The squared z statistic that its coefficient must pass to leave zero.</param>
internal sealed record AdditiveTerm(float[] Values, double Threshold);

/// <summary>The terms of a covariate: indicators for a category; for a number, a line and a few waves in its rank.</summary>
internal static class AdditiveTerms
{
    private const double LineThreshold = 1.5;
    private const double LevelThreshold = 2.5;
    private const double WaveThreshold = 5;

    public static AdditiveTerm[] Of(ColumnBins bins, int rows)
    {
        if (!bins.Varies)
            return [];
        var terms = new List<AdditiveTerm>();
        if (bins.HasMissing)
            terms.Add(Indicator(bins, ColumnBins.Missing, LineThreshold));
        if (bins.Count == 3)
        {
            terms.Add(Indicator(bins, 1, LineThreshold));
        }
        else if (bins.Count > 3 && bins.IsCategorical)
        {
            for (var code = 1; code < bins.Count; code++)
                terms.Add(Indicator(bins, code, LevelThreshold));
        }
        else if (bins.Count > 3)
        {
            terms.AddRange(Curves(bins, Math.Min(bins.Count - 3, (int)Math.Pow(rows, 0.2))));
        }

        return [.. terms];
    }

    private static AdditiveTerm Indicator(ColumnBins bins, int code, double hurdle)
    {
        var values = new float[bins.Count];
        values[code] = 1;
        return new AdditiveTerm(values, hurdle);
    }

    // Orthonormal over the rows that have a value, so that one pass over them nearly solves the covariate.
    private static List<AdditiveTerm> Curves(ColumnBins bins, int waves)
    {
        var present = 1.0 - bins.Shares[ColumnBins.Missing];
        var basis = new OrthonormalSet(Array.ConvertAll(bins.Shares, share => share / present));
        var terms = new List<AdditiveTerm>();
        for (var order = -1; order <= waves; order++)
        {
            var curve = new double[bins.Count];
            var below = 0.0;
            for (var code = 1; code < curve.Length; code++)
            {
                var rank = (below + bins.Shares[code] / 2) / present;
                below += bins.Shares[code];
                curve[code] = order switch
                {
                    -1 => 1,
                    0 => Math.Clamp(bins.Values[code], -4, 4),
                    _ => double.CosPi(order * rank),
                };
            }

            if (!basis.TryAdd(curve, leastLength: 1e-4) || order < 0)
                continue;
            var values = Array.ConvertAll(basis.Vectors[^1], value => (float)Math.Clamp(value, -5, 5));
            terms.Add(new AdditiveTerm(values, order == 0 ? LineThreshold : WaveThreshold));
        }

        return terms;
    }
}
