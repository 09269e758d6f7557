namespace CounterfactualDensity.Outcomes;

/// <summary>
/// Finds the values that must not be spread over their cell when a probability or a quantile is computed.
/// </summary>
internal static class HeapSearch
{
    private const int FewValuesInCell = 8;

    /// <summary>
    /// A value is a heap if misplacing it would show beside the sampling error, or if it is one of a cell's few lattice
    /// points.
    /// </summary>
    /// <param name="sample">The values in the range that are not atoms.</param>
    public static Heap[] Find(ValueCounts sample, OutcomeGrid grid, Lattice? lattice)
    {
        var least = Math.Max(3, Math.Sqrt(sample.Total) / 4);
        var cells = new int[sample.Distinct];
        var rows = new double[grid.Cells];
        for (var index = 0; index < cells.Length; index++)
        {
            cells[index] = grid.CellOf(grid.Scale.ToUnit(sample.Values[index]));
            rows[cells[index]] += sample.Counts[index];
        }

        var heaps = new List<Heap>();
        for (var index = 0; index < cells.Length; index++)
        {
            var value = sample.Values[index];
            var count = sample.Counts[index];
            var cell = cells[index];
            var isOneOfFew = lattice is not null && lattice.Holds(value) && Spanned(cell, lattice) <= FewValuesInCell;
            if (count >= least || isOneOfFew)
                heaps.Add(new Heap(value, count / rows[cell]));
        }

        return [.. heaps];

        double Spanned(int cell, Lattice points) =>
            (grid.Scale.FromUnit(grid.Edges[cell + 1]) - grid.Scale.FromUnit(grid.Edges[cell])) / points.Step;
    }
}
