using CounterfactualDensity.Learners;

namespace CounterfactualDensity.Influence;

/// <summary>A function of one covariate whose mean should be the same in every arm after weighting.</summary>
/// <param name="Code">The code that it is the indicator of, or <see cref="OwnValue"/>.</param>
internal readonly record struct BalanceTerm(int Covariate, int Code)
{
    public const int OwnValue = -1;
    private const int MostLevels = 12;

    /// <summary>Each number's value, each category's commonest levels, and being blank.</summary>
    public static BalanceTerm[] Of(BinnedColumn[] covariates)
    {
        var terms = new List<BalanceTerm>();
        for (var covariate = 0; covariate < covariates.Length; covariate++)
        {
            var bins = covariates[covariate].Bins;
            if (bins.HasMissing)
                terms.Add(new BalanceTerm(covariate, ColumnBins.Missing));
            if (bins.Count <= 2)
                continue;
            if (!bins.IsCategorical)
                terms.Add(new BalanceTerm(covariate, OwnValue));
            for (var code = 1; bins.IsCategorical && code < Math.Min(bins.Count, MostLevels + 1); code++)
                terms.Add(new BalanceTerm(covariate, code));
        }

        return [.. terms];
    }

    public double ValueAt(ColumnBins bins, int code) =>
        Code == OwnValue ? bins.Values[code]
        : code == Code ? 1
        : 0;
}
