namespace CounterfactualDensity.Outcomes;

/// <summary>
/// Cuts the unit scale at equal steps of (u + F(u)) / 2, with F the outcome's distribution function. Half the cuts thus
/// go by width and half by quantile: of 64 cells, none is wider than 1/32 or holds more than 1/32 of the values.
/// </summary>
internal static class CellEdges
{
    private const double NarrowestCell = 1e-4;

    /// <param name="sample">The values in the range that are not atoms.</param>
    /// <param name="lattice">
    /// Where the values heap. Edges then move to the gaps between heaps, which spreads each heap over its cell.
    /// </param>
    public static double[] Of(ValueCounts sample, OutcomeScale scale, Lattice? lattice, int cells)
    {
        var edges = new List<double> { 0 };
        foreach (var cut in Cuts(sample, scale, cells))
        {
            var gap = lattice?.NearestGap(scale.FromUnit(cut));
            if (gap <= scale.Low)
                continue;
            var edge = gap is { } y ? scale.ToUnit(y) : cut;
            if (edge - edges[^1] >= NarrowestCell && 1 - edge >= NarrowestCell)
                edges.Add(edge);
        }

        edges.Add(1);
        return [.. edges];
    }

    // F rises linearly across the interval that is nearest to each value, so that no cut sits on a value but by chance.
    private static IEnumerable<double> Cuts(ValueCounts sample, OutcomeScale scale, int cells)
    {
        var units = Array.ConvertAll(sample.Values, scale.ToUnit);
        var next = 1;
        var passed = 0;
        var start = 0.0;
        var startHeight = 0.0;
        for (var index = 0; index < units.Length; index++)
        {
            passed += sample.Counts[index];
            var end = index + 1 < units.Length ? (units[index] + units[index + 1]) / 2 : 1;
            var endHeight = cells * (end + (double)passed / sample.Total) / 2;
            for (; next < cells && next <= endHeight; next++)
                yield return start + (end - start) * (next - startHeight) / (endHeight - startHeight);
            start = end;
            startHeight = endHeight;
        }
    }
}
