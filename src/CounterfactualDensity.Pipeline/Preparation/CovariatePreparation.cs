using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Learners;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>Bins a covariate, or leaves it out with a notice when it can only do harm or nothing.</summary>
internal static class CovariatePreparation
{
    private const int FewestRowsToJudge = 50;
    private const int RowsToJudge = 20_000;

    public static BinnedColumn? Bin(TableColumn column, ColumnValues values, List<DataNotice> notices)
    {
        var isSerial = column.Type == ColumnType.Number && AreDistinctWholeNumbers(values);
        var held = values.Abridged(1);
        var reason =
            column.Type == ColumnType.Identifier ? "is an identifier: nearly every row has a text of its own"
            : Array.TrueForAll(held, double.IsNaN) ? "is blank in every row"
            : held.AsSpan().IndexOfAnyExcept(held[0]) < 0 ? "has the same value in every row"
            // In a file sorted by arm, the row number would predict the treatment perfectly.
            : isSerial && held.Max() - held.Min() < 1.25 * values.Count ? "is an identifier: it numbers the rows"
            : null;
        if (reason is not null)
        {
            notices.Add(new DataNotice($"The covariate '{column.Name}' is left out because it {reason}."));
            return null;
        }

        if (isSerial && values.Count >= 10 * FewestRowsToJudge)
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

    private static bool AreDistinctWholeNumbers(ColumnValues values)
    {
        var judged = Math.Min(values.Count, RowsToJudge);
        if (judged < FewestRowsToJudge)
            return false;
        var repeatsUsual = values.Rows is { } rows && (rows.Length < judged - 1 || rows[judged - 2] >= judged);
        if (repeatsUsual)
            return false;
        var seen = new HashSet<double>();
        foreach (var value in values.Dense().AsSpan(0, judged))
        {
            if (!double.IsInteger(value) || !seen.Add(value))
                return false;
        }

        return true;
    }
}
