using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Learners;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>Bins a covariate, or leaves it out with a notice when it can only do harm or nothing.</summary>
internal static class CovariatePreparation
{
    private const int FewestRowsToJudge = 50;
    private const int RowsToJudge = 20_000;

    public static BinnedColumn? Bin(TableColumn column, double[] values, List<DataNotice> notices)
    {
        var isSerial = column.Type == ColumnType.Number && AreDistinctWholeNumbers(values);
        var reason =
            column.Type == ColumnType.Identifier ? "is an identifier: nearly every row has a text of its own"
            : Array.TrueForAll(values, double.IsNaN) ? "is blank in every row"
            : values.AsSpan().IndexOfAnyExcept(values[0]) < 0 ? "has the same value in every row"
            // In a file sorted by arm, the row number would predict the treatment perfectly.
            : isSerial && values.Max() - values.Min() < 1.25 * values.Length ? "is an identifier: it numbers the rows"
            : null;
        if (reason is not null)
        {
            notices.Add(new DataNotice($"The covariate '{column.Name}' is left out because it {reason}."));
            return null;
        }

        if (isSerial && values.Length >= 10 * FewestRowsToJudge)
        {
            notices.Add(
                new DataNotice(
                    $"The covariate '{column.Name}' has a different whole number in every row. "
                        + "If it is an identifier, remove it from the covariates."
                )
            );
        }

        return column.Type == ColumnType.Category
            ? Binning.OfCategories(values, column.Levels.Count)
            : Binning.OfNumbers(values);
    }

    /// <summary>The rows with a value other than the commonest.</summary>
    public static int UnusualRows(ColumnBins bins, int rows) =>
        (int)Math.Round(rows * bins.Shares.Skip(1).OrderDescending().Skip(1).Sum(share => (double)share));

    private static bool AreDistinctWholeNumbers(double[] values)
    {
        var judged = values.Take(RowsToJudge);
        return values.Length >= FewestRowsToJudge
            && judged.All(double.IsInteger)
            && judged.Distinct().Count() == judged.Count();
    }
}
