using CounterfactualDensity.Influence;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Preparation;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>
/// The covariates among an arm's rows with an outcome, once those are weighted to the population. It turns the sums of
/// the balance terms back into the covariates' own units.
/// </summary>
internal sealed class WeightedCovariates(DiagnosticSums sums, PreparedData data)
{
    private const double NearlyAll = 0.98;

    private readonly Dictionary<BalanceTerm, int> _places = sums
        .Terms.Index()
        .ToDictionary(term => term.Item, term => term.Index);

    /// <summary>Whether the effective sample size (Kish 1965) is nearly the rows, so that a share is a count.</summary>
    public bool HasEvenWeights(int arm, double rows) =>
        Math.Pow(sums[arm, ArmSum.Inverse], 2) >= NearlyAll * rows * sums[arm, ArmSum.SquaredInverse];

    /// <summary>
    /// The blanks among the rows that were trimmed. With sampling weights the sums do not count them.
    /// </summary>
    public double TrimmedBlanks(int covariate)
    {
        if (
            data.Weight is not null
            || !_places.TryGetValue(new BalanceTerm(covariate, ColumnBins.Missing), out var place)
        )
            return 0;
        var kept = Enumerable.Range(0, sums.Arms).Sum(arm => sums.Of(arm, TermSum.Plain)[place]);
        return data.Covariates[covariate].ByArm.Blank.Rows.Sum() - kept;
    }

    public double Share(int covariate, LevelByArm level, int arm)
    {
        if (TermMean(covariate, level.Code, arm) is { } share)
            return share;
        if (level.Code == ColumnBins.Missing)
            return 0;

        // A column of 0 and 1 has the term of a number, and a lone level has none.
        var present = Present(covariate, arm);
        return TermMean(covariate, BalanceTerm.OwnValue, arm) is { } z
            ? ShareOfOnes(data.Covariates[covariate].ByArm, z, present)
            : present;
    }

    /// <summary>Over the rows that have a value. A blank row has z = 0.</summary>
    public double Mean(int covariate, int arm)
    {
        var present = Present(covariate, arm);
        var z = TermMean(covariate, BalanceTerm.OwnValue, arm) ?? 0;
        return present < 1e-9 ? double.NaN : data.Covariates[covariate].ByArm.Moments!.MeanAt(arm, z / present);
    }

    // With p the share of ones among all rows that have a value, z = (x - p) / sqrt(p (1 - p)).
    private double ShareOfOnes(CovariateByArm column, double z, double present)
    {
        var p = column.Levels[0].Rows.Sum() / (double)(data.Rows - column.Blank.Rows.Sum());
        return Math.Clamp(p * present + z * Math.Sqrt(p * (1 - p)), 0, 1);
    }

    private double Present(int covariate, int arm) => 1 - (TermMean(covariate, ColumnBins.Missing, arm) ?? 0);

    private double? TermMean(int covariate, int code, int arm) =>
        _places.TryGetValue(new BalanceTerm(covariate, code), out var place)
            ? sums.Of(arm, TermSum.Weighted)[place] / sums[arm, ArmSum.Inverse]
            : null;
}
