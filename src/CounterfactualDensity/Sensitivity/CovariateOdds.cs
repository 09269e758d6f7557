using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Sensitivity;

/// <summary>
/// A yardstick for the odds of a sensitivity analysis: how far a measured covariate moves the odds of treatment. A
/// row's fitted log odds are set beside their mean over the covariate's values, with the others as they are.
/// </summary>
/// <param name="Odds">The factor, up or down, within which it moves them for <see cref="Share"/> of the rows.</param>
internal readonly record struct CovariateOdds(int Covariate, double Odds)
{
    public const string Name = "covariate_odds";

    public const double Share = 0.95;

    // With so many rows, the result is good to a few percent.
    private const int MostRows = 2000;
    private const int Candidates = 8;
    private const int Reported = 3;
    private const int TypicalValues = 10;

    /// <summary>
    /// The covariates that move the odds most, strongest first. Those that move nothing are left out.
    /// </summary>
    /// <param name="treatment">Of two arms.</param>
    /// <param name="rows">In random order, since the first are used.</param>
    public static CovariateOdds[] Strongest(TreatmentModel treatment, RowSet rows)
    {
        rows = rows.Slice(..Math.Min(rows.Count, MostRows));
        var own = LogOdds(treatment, rows);
        return
        [
            .. treatment
                .ByImportance(rows.Covariates)
                .Take(Candidates)
                .Select(covariate => new CovariateOdds(covariate, Movement(treatment, rows, own, covariate)))
                .Where(found => found.Odds > 1.001)
                .OrderByDescending(found => found.Odds)
                .Take(Reported),
        ];
    }

    public static CovariateOdds Read(BinaryReader reader) => new(reader.ReadInt32(), reader.ReadDouble());

    public void Write(BinaryWriter writer)
    {
        writer.Write(Covariate);
        writer.Write(Odds);
    }

    private static double Movement(TreatmentModel treatment, RowSet rows, double[] own, int covariate)
    {
        var column = rows.Covariates[covariate];
        int[] rising = [.. column.AllCodes().Order()];
        var typical = Enumerable
            .Range(0, TypicalValues)
            .CountBy(rank => rising[(2 * rank + 1) * rising.Length / (2 * TypicalValues)]);

        var moved = VectorMath.Scaled(1, own);
        foreach (var (code, count) in typical)
        {
            BinnedColumn[] columns = [.. rows.Covariates];
            columns[covariate] = BinnedColumn.Of(Enumerable.Repeat(code, rows.Count).ToArray(), column.Bins);
            var others = LogOdds(treatment, rows with { Covariates = columns });
            VectorMath.AddScaled(moved, -(double)count / TypicalValues, others);
        }

        return Math.Exp(moved.Select(Math.Abs).Order().ElementAt((int)(Share * moved.Length)));
    }

    private static double[] LogOdds(TreatmentModel treatment, RowSet rows)
    {
        var propensity = treatment.Predict(rows);
        return [.. propensity[1].Zip(propensity[0], (second, first) => Math.Log(second / first))];
    }
}
