using CounterfactualDensity.Inference;
using CounterfactualDensity.Influence;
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
    public static double[][] Of(CrossFit fit, int arm, int reference) =>
        WithScales(fit.Grid, Scales(fit.Grid, fit.Total, arm, reference));

    /// <summary>Every function that a test on this grid may use, before it is scaled.</summary>
    public static double[][] Unscaled(OutcomeGrid grid) =>
        WithScales(grid, [.. Enumerable.Repeat(1.0, PointMasses(grid) + Cosines(grid))]);

    /// <summary>The factor on each of <see cref="Unscaled"/>, and zero for those that are left out.</summary>
    public static double[] Scales(OutcomeGrid grid, InfluenceSums total, int arm, int reference)
    {
        var rows = total.ObservedRows(arm) + total.ObservedRows(reference);
        var scales = new List<double>();
        var inCells = rows;
        for (var slot = grid.Cells; slot < grid.Slots; slot++)
        {
            var count = total.Counts[arm * grid.Slots + slot] + total.Counts[reference * grid.Slots + slot];
            inCells -= count;
            scales.Add(count == 0 || count == rows ? 0 : Scale(count / rows));
        }

        return [.. scales, .. Enumerable.Repeat(inCells > 0 ? Scale(inCells / rows) : 0, Cosines(grid))];
    }

    private static int PointMasses(OutcomeGrid grid) => grid.Slots - grid.Cells;

    private static int Cosines(OutcomeGrid grid) => Math.Min(Tuning.TestCosines, grid.Cells);

    private static double[][] WithScales(OutcomeGrid grid, double[] scales) =>
        [
            .. from function in scales.Index()
            where function.Item != 0
            select function.Index < PointMasses(grid)
                ? Indicator(grid, function.Index, function.Item)
                : Cosine(grid, function.Index - PointMasses(grid), function.Item),
        ];

    private static double[] Indicator(OutcomeGrid grid, int atom, double scale)
    {
        var function = new double[grid.Features];
        function[grid.AtomFeature(atom)] = scale;
        return function;
    }

    private static double[] Cosine(OutcomeGrid grid, int frequency, double scale)
    {
        var amplitude = frequency == 0 ? 1 : Math.Sqrt(2);
        var damping = double.Hypot(1, frequency / Tuning.HalfWeightFrequency);
        var weight = scale * amplitude / damping;
        var function = new double[grid.Features];
        for (var cell = 0; cell < grid.Cells; cell++)
            function[OutcomeGrid.LevelFeature(cell)] =
                weight * double.CosPi(frequency * (cell + 0.5) / grid.Cells) / grid.Level(cell);
        return function;
    }

    private static double Scale(double share) => 1 / Math.Sqrt(Math.Max(share, Tuning.LeastTestShare));
}
