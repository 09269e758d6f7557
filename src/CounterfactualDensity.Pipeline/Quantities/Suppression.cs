using CounterfactualDensity.Inference;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Pipeline.Quantities;

/// <summary>Which probabilities of one analysis would give away a count of rows below <c>minimum_cell</c>.</summary>
internal sealed class Suppression(CrossFit fit, int minimumCell)
{
    private OutcomeGrid Grid => fit.Grid;

    public static string Note(int minimumCell) => $"Too few rows to report (minimum_cell is {minimumCell}).";

    public static bool IsSmall(double rows, int minimumCell) => rows > 0 && rows < minimumCell;

    public double RowsIn(int arm, int slot) => fit.Total.Counts[arm * Grid.Slots + slot];

    public bool HidesSlot(int arm, int slot) => IsSmall(RowsIn(arm, slot), minimumCell);

    public bool HidesAtom(int arm, int atom)
    {
        if (HidesSlot(arm, Grid.Cells + atom))
            return true;
        if (Grid.HasDensity)
            return false;
        // The probabilities of a few-valued outcome add up to one, so a lone hidden one takes the next smallest with
        // it.
        var bySize = Enumerable
            .Range(0, Grid.Atoms.Length)
            .Where(other => RowsIn(arm, other) > 0)
            .OrderBy(other => RowsIn(arm, other))
            .ToList();
        return bySize.Count(other => HidesSlot(arm, other)) == 1 && bySize.IndexOf(atom) == 1;
    }

    public bool HidesAnyAtom(int arm) => Enumerable.Range(0, Grid.Atoms.Length).Any(atom => HidesAtom(arm, atom));

    /// <summary>
    /// The mean of a few-valued outcome, with the probabilities that are shown, would give those that are not.
    /// </summary>
    public bool HidesMean(int arm) => !Grid.HasDensity && HidesAnyAtom(arm);

    /// <summary>
    /// For (low, high] and for all else. The sums count rows by cell, so a cell that an end cuts is shared out by
    /// length.
    /// </summary>
    public bool HidesInterval(int arm, double low, double high)
    {
        double Unit(double y) => Grid.Scale.ToUnit(Math.Clamp(y, Grid.Scale.Low, Grid.Scale.High));

        var inside =
            Enumerable
                .Range(0, Grid.Cells)
                .Sum(cell =>
                    RowsIn(arm, cell)
                    * Math.Max(0, Math.Min(Unit(high), Grid.Edges[cell + 1]) - Math.Max(Unit(low), Grid.Edges[cell]))
                    / Grid.Width(cell)
                )
            + Enumerable
                .Range(0, Grid.Atoms.Length)
                .Where(atom => Grid.Atoms[atom] > low && Grid.Atoms[atom] <= high)
                .Sum(atom => RowsIn(arm, Grid.Cells + atom))
            + (low < Grid.Scale.Low ? RowsIn(arm, Grid.Slots - 2) : 0)
            + (high > Grid.Scale.High ? RowsIn(arm, Grid.Slots - 1) : 0);
        var outside = fit.Total.ObservedRows(arm) - inside;
        return HidesMean(arm)
            || IsSmall(Math.Round(inside, 6), minimumCell)
            || IsSmall(Math.Round(outside, 6), minimumCell);
    }
}
