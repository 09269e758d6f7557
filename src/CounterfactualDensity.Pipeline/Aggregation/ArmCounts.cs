using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>Where one arm's rows lie in one analysis. It is small, and outlives the sums.</summary>
/// <param name="Rows">Observed rows: [Slots].</param>
/// <param name="Masses">Estimated probabilities: [Slots].</param>
/// <param name="Assigned">The arm's rows, with an outcome or without.</param>
internal sealed record ArmCounts(OutcomeGrid Grid, double[] Rows, double[] Masses, double Assigned)
{
    /// <summary>For a time to an event, the rows that are censored before the horizon. They count at it.</summary>
    public double Censored { get; init; }

    /// <inheritdoc cref="CrossFit.Student"/>
    public double DegreesOfFreedom { get; init; }

    public double Observed => Rows.Sum();

    /// <summary>The rows inside the range and off the point masses.</summary>
    public double InCells => Rows.Take(Grid.Cells).Sum();

    /// <summary>The slots of the point masses, and of the two sides of the range.</summary>
    public IEnumerable<int> PointSlots => Enumerable.Range(Grid.Cells, Grid.Slots - Grid.Cells);

    public static ArmCounts Of(AnalysisSums sums, int arm)
    {
        var grid = sums.Fit.Grid;
        var theta = sums.Fit.Pooled.MeanOf(arm);
        var masses = new double[grid.Slots];
        for (var slot = 0; slot < masses.Length; slot++)
        {
            masses[slot] =
                slot < grid.Cells
                    ? theta[OutcomeGrid.LevelFeature(slot)] / grid.Level(slot)
                    : theta[grid.AtomFeature(slot - grid.Cells)];
        }

        return new ArmCounts(
            grid,
            sums.Fit.Total.Counts.AsSpan(arm * grid.Slots, grid.Slots).ToArray(),
            masses,
            sums.Diagnostics.OverlapCounts(arm, inArm: true).ToArray().Sum()
        )
        {
            Censored = sums.Diagnostics.FollowUp?.Censored(arm) ?? 0,
            DegreesOfFreedom = sums.Fit.Student(arm).DegreesOfFreedom,
        };
    }

    public static ArmCounts Read(BinaryReader reader, OutcomeGrid grid) =>
        new(grid, reader.ReadArray<double>(), reader.ReadArray<double>(), reader.ReadDouble())
        {
            Censored = reader.ReadDouble(),
            DegreesOfFreedom = reader.ReadDouble(),
        };

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(Rows);
        writer.WriteArray(Masses);
        writer.Write(Assigned);
        writer.Write(Censored);
        writer.Write(DegreesOfFreedom);
    }

    /// <summary>The same, without the rows of some slots.</summary>
    public ArmCounts Without(IEnumerable<int> slots)
    {
        double[] rows = [.. Rows];
        foreach (var slot in slots)
            rows[slot] = 0;
        return this with { Rows = rows };
    }

    /// <summary>The rows up to y. The sums count by cell, so a cell that y cuts is shared out.</summary>
    public double AtMost(double y)
    {
        var atAtoms = Grid.Atoms.Select((value, atom) => value <= y ? Rows[Grid.Cells + atom] : 0).Sum();
        if (y < Grid.Scale.Low)
            return atAtoms;
        if (y >= Grid.Scale.High || !Grid.HasDensity)
            return atAtoms + Rows[^2] + InCells + (y > Grid.Scale.High ? Rows[^1] : 0);

        var cell = Grid.CellOf(Grid.Scale.ToUnit(y));
        return atAtoms + Rows[^2] + Rows.Take(cell).Sum() + Rows[cell] * new CellLayout(Grid, cell).ShareAtMost(y);
    }
}
