using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Tests;

internal static class GridFeatures
{
    /// <summary>
    /// h(y) written out in full, where the product touches only the entries that are not zero: [Features].
    /// </summary>
    public static double[] FeaturesOf(this OutcomeGrid grid, double y)
    {
        var features = new double[grid.Features];
        var slot = grid.SlotOf(y);
        if (slot < grid.Cells)
        {
            features[OutcomeGrid.LevelFeature(slot)] = grid.Level(slot);
            features[OutcomeGrid.SlopeFeature(slot)] = grid.Slope(slot, grid.Scale.ToUnit(y));
        }
        else
        {
            features[grid.AtomFeature(slot - grid.Cells)] = 1;
        }

        features[grid.ValueFeature] = (y - grid.Centre) / grid.Spread;
        return features;
    }
}
