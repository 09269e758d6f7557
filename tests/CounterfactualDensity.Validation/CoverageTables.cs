using CounterfactualDensity.TestSupport;
using CounterfactualDensity.Validation.Estimands;

namespace CounterfactualDensity.Validation;

internal static class CoverageTables
{
    /// <summary>Rewrites the table of each group among the cells: estimands down, scenarios across.</summary>
    public static void Write(string page, IReadOnlyList<Cell> cells)
    {
        foreach (
            var table in cells.GroupBy(cell =>
                cell.Estimand.EndsWith(ModelEstimands.Curve, StringComparison.Ordinal) ? "curves" : cell.Group
            )
        )
        {
            var columns = table.GroupBy(cell => cell.Scenario).ToArray();
            string[][] rows =
            [
                ["", .. columns.Select(column => column.Key.Name)],
                [
                    "Replications",
                    .. columns.Select(column =>
                        $"{column.First().Verdicts.CountBy(verdict => verdict.Term).First().Value}"
                    ),
                ],
                .. table
                    .GroupBy(cell => cell.Estimand)
                    .Select(row =>
                        (string[])[row.Key.Replace(ModelEstimands.Curve, ""), .. row.Select(cell => cell.Markdown())]
                    ),
                .. BiasRows(table),
            ];
            var tally =
                $"Of these {table.Count()} cells, {table.Count(cell => cell.FallsShort)} fall short and {table.Count(cell => cell.IsTooWide)} cover too often.";
            GeneratedTables.Replace(page, table.Key, $"{GeneratedTables.Markdown(rows)}\n\n{tally}");
        }
    }

    private static IEnumerable<string[]> BiasRows(IEnumerable<Cell> cells) =>
        cells
            .Where(cell => cell.Estimand == SummaryEstimands.MeanDifference)
            .GroupBy(cell => cell.Estimand)
            .Select(row =>
                (string[])
                    [
                        $"{row.Key}: bias in standard errors",
                        .. row.Select(cell => $"{Math.Round(cell.Bias, 2) + 0.0:0.00}"),
                    ]
            );
}
