using CounterfactualDensity.Inference;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Sensitivity;

/// <summary>
/// One worst case bounds the distribution function at every value, so each bound is itself a law, and its quantiles
/// are the sharp bounds on the quantiles. This gives a part of the bounds' sums the form of an ordinary cross-fit.
/// </summary>
internal static class BoundedLaws
{
    /// <param name="part">By repeat.</param>
    public static CrossFit Of(CrossFit ordinary, OrderedSlots slots, InfluenceSums[] part)
    {
        var grid = ordinary.Grid;
        var from = new int[ordinary.Size];
        var factor = new double[ordinary.Size];
        for (var arm = 0; arm < ordinary.Arms; arm++)
        {
            var start = arm * grid.Features;
            for (var place = 0; place < slots.Count; place++)
            {
                from[start + slots.Feature[place]] = arm * part[0].Features + place;
                factor[start + slots.Feature[place]] = 1 / slots.MassOfFeature[place];
            }

            // The sums bound each cell's mass. Within a cell it lies as the ordinary estimate's does.
            for (var cell = 0; cell < grid.Cells; cell++)
            {
                var level = start + OutcomeGrid.LevelFeature(cell);
                var slope = start + OutcomeGrid.SlopeFeature(cell);
                from[slope] = from[level];
                factor[slope] = factor[level] * Tilt(ordinary.Pooled.Mean[level], ordinary.Pooled.Mean[slope]);
            }
        }

        var sums = ordinary.Moments.Totals.Zip(part, (total, bounds) => total.WithScoresOf(bounds, from, factor));
        return new CrossFit(grid, [.. sums.Select(total => new[] { total })]);
    }

    // The slope is the square root of 3 times the level where all of a cell's mass is at its upper edge.
    private static double Tilt(double level, double slope) =>
        level > 0 ? Math.Clamp(slope / level, -Math.Sqrt(3), Math.Sqrt(3)) : 0;
}
