using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Splines;

/// <summary>
/// One arm's doubly robust probability of each cell, as data for a quasi-Poisson likelihood (Wedderburn 1974): a mass
/// with mean mu has variance mu / Rows. All arrays: [Cells].
/// </summary>
/// <param name="Mass">Positive.</param>
/// <param name="Rows">How many unweighted, independent rows the arm is worth near each cell.</param>
internal sealed record CellMasses(double[] Mass, double[] Rows)
{
    /// <summary>The probability of all cells.</summary>
    public required double Total { get; init; }

    /// <summary>How many unweighted, independent rows the cells hold in all.</summary>
    public double Count => VectorMath.Dot(Mass, Rows);

    /// <summary>Null if the arm has no mass in the cells.</summary>
    public static CellMasses? Of(CrossFit fit, int arm)
    {
        var grid = fit.Grid;
        var signed = new double[grid.Cells];
        var variances = new double[grid.Cells];
        for (var cell = 0; cell < signed.Length; cell++)
        {
            signed[cell] = fit.Pooled.MeanOf(arm)[OutcomeGrid.LevelFeature(cell)] / grid.Level(cell);
            variances[cell] = Evidence.SlotVariance(fit, arm, cell);
        }

        var total = signed.Sum();
        if (!(total > 1e-9 && variances.Sum() > 0))
            return null;

        var masses = NonNegative(signed);
        var rows = LocalRows(masses, variances);
        for (var cell = 0; cell < masses.Length; cell++)
            masses[cell] += Tuning.EvenRows * grid.Width(cell) / rows[cell];
        return new CellMasses(masses, rows) { Total = total };
    }

    // A negative mass is taken from the cells beside it, by making the running total rise (Ayer et al. 1955). Cutting
    // it to zero would add mass to every thin tail.
    private static double[] NonNegative(double[] signed)
    {
        var blocks = new List<(double Sum, int Count)>();
        var total = 0.0;
        foreach (var mass in signed)
        {
            total += mass;
            var block = (Sum: total, Count: 1);
            while (blocks.Count > 0 && blocks[^1].Sum / blocks[^1].Count > block.Sum / block.Count)
            {
                block = (block.Sum + blocks[^1].Sum, block.Count + blocks[^1].Count);
                blocks.RemoveAt(blocks.Count - 1);
            }

            blocks.Add(block);
        }

        var masses = new double[signed.Length];
        var cell = 0;
        var passed = 0.0;
        foreach (var (sum, count) in blocks)
        {
            var reached = Math.Clamp(sum / count, passed, total);
            masses[cell] = reached - passed;
            passed = reached;
            cell += count;
        }

        masses[^1] += total - passed;
        return masses;
    }

    // Weights differ along the outcome, where confounding makes some values rare in the arm. Nearness is measured in
    // probability, so that a thin tail borrows from enough rows.
    private static double[] LocalRows(double[] masses, double[] variances)
    {
        var reach = Tuning.DispersionReach * masses.Sum();
        var rows = new double[masses.Length];
        var near = Smoothed(masses);
        var noise = Smoothed(variances);
        for (var cell = 0; cell < rows.Length; cell++)
            rows[cell] = near[cell] / noise[cell];
        return rows;

        double[] Smoothed(double[] values)
        {
            var sums = (double[])values.Clone();
            for (var cell = 1; cell < sums.Length; cell++)
                sums[cell] += Decay(cell) * sums[cell - 1];
            var carried = 0.0;
            for (var cell = sums.Length - 1; cell > 0; cell--)
            {
                carried = Decay(cell) * (carried + values[cell]);
                sums[cell - 1] += carried;
            }

            return sums;
        }

        double Decay(int cell) => Math.Exp(-(masses[cell - 1] + masses[cell]) / 2 / reach);
    }
}
