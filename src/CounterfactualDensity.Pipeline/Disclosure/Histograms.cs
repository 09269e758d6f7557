using CounterfactualDensity.Pipeline.Aggregation;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Disclosure;

/// <summary>
/// Each arm's observed outcomes in bins of whole cells. No bin holds fewer than <c>minimum_cell</c> rows, and counts
/// are rounded to multiples of it, so that one histogram less another gives no small count.
/// </summary>
internal static class Histograms
{
    private const int FewestBins = 2;

    public static OutcomeHistogram[] Of(AnalysisCells cells)
    {
        // The events that happened to be seen are no picture of a censored time.
        if (cells.Draft.Plan.Outcome.Spec.Event is not null)
            return [];

        var histograms = cells.ShownArms.Select(arm =>
            Of(cells.Arms[arm].Counts, cells.Design.Data.Arms[arm], cells.Minimum)
        );
        return [.. histograms.OfType<OutcomeHistogram>()];
    }

    /// <summary>Null if the arm's rows fill too few bins.</summary>
    private static OutcomeHistogram? Of(ArmCounts counts, string label, int minimumCell)
    {
        var grid = counts.Grid;
        var step = Math.Max(minimumCell, 1);
        var slots = counts.Rows;
        var edges = Edges(slots[..grid.Cells], step);
        if (edges.Count <= FewestBins)
            return null;

        double[] rows = [.. edges.Zip(edges[1..], (first, end) => Rounded(slots[first..end].Sum()))];

        // A small slot stays out of the total, or the shares would add up to one less its own.
        var total = rows.Sum() + slots[grid.Cells..].Where(own => own >= step).Sum(Rounded);
        return new OutcomeHistogram(
            label,
            [.. edges.Select(edge => grid.Scale.FromUnit(grid.Edges[edge]))],
            Array.ConvertAll(rows, own => own / total)
        );

        double Rounded(double count) => step * Math.Round(count / step);
    }

    // About 2 n^(1/3) bins (Terrell and Scott 1985 give the rate), each widened until it holds enough rows.
    private static List<int> Edges(double[] cells, int leastRows)
    {
        var left = cells.Sum();
        var cellsInBin = Math.Round(cells.Length / (2 * Math.Cbrt(Math.Max(left, 1))));
        var edges = new List<int> { 0 };
        var inBin = 0.0;
        for (var cell = 0; cell < cells.Length - 1; cell++)
        {
            inBin += cells[cell];
            left -= cells[cell];
            if (cell + 1 - edges[^1] < cellsInBin || inBin < leastRows || left < leastRows)
                continue;
            edges.Add(cell + 1);
            inBin = 0;
        }

        edges.Add(cells.Length);
        return edges;
    }
}
