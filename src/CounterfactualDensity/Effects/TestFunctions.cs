using CounterfactualDensity.Inference;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Effects;

/// <summary>
/// The functions of the outcome on which tests compare distributions: an indicator for each point mass, and cosines of
/// the cell's number, which is close to the outcome's rank. Faster cosines count for less, so that a plain shift is not
/// drowned by their noise. Each function is scaled by the share of rows that it covers, so that a small atom is not
/// drowned either.
/// </summary>
internal static class TestFunctions
{
    /// <summary>
    /// The coefficients of each function: [J][Features]. None if the arms' outcomes are all one point mass.
    /// </summary>
    public static double[][] Of(CrossFit fit, int arm, int reference)
    {
        var grid = fit.Grid;
        var rows = fit.Total.ObservedRows(arm) + fit.Total.ObservedRows(reference);
        var functions = new List<double[]>();
        var inCells = rows;
        for (var slot = grid.Cells; slot < grid.Slots; slot++)
        {
            var count = fit.Total.Counts[arm * grid.Slots + slot] + fit.Total.Counts[reference * grid.Slots + slot];
            inCells -= count;
            if (count == 0 || count == rows)
                continue;
            functions.Add(new double[grid.Features]);
            functions[^1][grid.AtomFeature(slot - grid.Cells)] = Scale(count / rows);
        }

        for (var frequency = 0; inCells > 0 && frequency < Math.Min(Tuning.TestCosines, grid.Cells); frequency++)
        {
            var amplitude = frequency == 0 ? 1 : Math.Sqrt(2);
            var damping = double.Hypot(1, frequency / Tuning.HalfWeightFrequency);
            var weight = Scale(inCells / rows) * amplitude / damping;
            functions.Add(new double[grid.Features]);
            for (var cell = 0; cell < grid.Cells; cell++)
                functions[^1][OutcomeGrid.LevelFeature(cell)] =
                    weight * double.CosPi(frequency * (cell + 0.5) / grid.Cells) / grid.Level(cell);
        }

        return [.. functions];
    }

    private static double Scale(double share) => 1 / Math.Sqrt(Math.Max(share, Tuning.LeastTestShare));
}
