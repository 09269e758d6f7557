using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Summaries;

/// <summary>A set of outcome values, whose probability under an arm is Coefficients . theta.</summary>
/// <param name="Coefficients">[Features].</param>
/// <param name="SplitFeatures">The masses outside the range that the set holds an unknown part of.</param>
internal sealed record OutcomeEvent(double[] Coefficients, int[] SplitFeatures)
{
    public static OutcomeEvent Atom(OutcomeGrid grid, int atom) => Indicator(grid, grid.AtomFeature(atom));

    public static OutcomeEvent Below(OutcomeGrid grid) => Indicator(grid, grid.BelowFeature);

    public static OutcomeEvent Above(OutcomeGrid grid) => Indicator(grid, grid.AboveFeature);

    /// <summary>The interval (low, high]. Either end may be infinite.</summary>
    public static OutcomeEvent Between(OutcomeGrid grid, double low, double high)
    {
        var upTo = AtMost(grid, high);
        var without = AtMost(grid, low);
        return new OutcomeEvent(
            [.. upTo.Coefficients.Zip(without.Coefficients, (all, part) => all - part)],
            [.. upTo.SplitFeatures.Union(without.SplitFeatures)]
        );
    }

    /// <summary>Y &lt;= y. Values outside the range count as lying just outside it.</summary>
    public static OutcomeEvent AtMost(OutcomeGrid grid, double y)
    {
        var coefficients = new double[grid.Features];
        for (var atom = 0; atom < grid.Atoms.Length && grid.Atoms[atom] <= y; atom++)
            coefficients[grid.AtomFeature(atom)] = 1;
        if (y < grid.Scale.Low)
            return new OutcomeEvent(coefficients, double.IsFinite(y) ? [grid.BelowFeature] : []);

        coefficients[grid.BelowFeature] = 1;
        coefficients[grid.AboveFeature] = y > grid.Scale.High ? 1 : 0;
        var last = y < grid.Scale.High && grid.HasDensity ? grid.CellOf(grid.Scale.ToUnit(y)) : grid.Cells;
        for (var cell = 0; cell < last; cell++)
            coefficients[OutcomeGrid.LevelFeature(cell)] = Math.Sqrt(grid.Width(cell));
        if (last < grid.Cells)
        {
            var (level, slope) = new CellLayout(grid, last).AtMost(y);
            coefficients[OutcomeGrid.LevelFeature(last)] = level;
            coefficients[OutcomeGrid.SlopeFeature(last)] = slope;
        }

        return new OutcomeEvent(coefficients, y > grid.Scale.High && double.IsFinite(y) ? [grid.AboveFeature] : []);
    }

    private static OutcomeEvent Indicator(OutcomeGrid grid, int feature)
    {
        var coefficients = new double[grid.Features];
        coefficients[feature] = 1;
        return new OutcomeEvent(coefficients, []);
    }
}
