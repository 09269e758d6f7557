using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Disclosure;

/// <summary>
/// Blanks the small bins of the overlap plots. Where the shares would add up to a small count, or give a withheld size,
/// they are taken of the other bins' counts, rounded as a histogram's are.
/// </summary>
internal static class OverlapScreen
{
    public static OverlapHistogram[] Plots(AnalysisCells cells)
    {
        return
        [
            .. from plot in cells.Draft.Result.Overlap
            where cells.CoveringArms.Count == 0
            let inArm = cells.Draft.Counts[cells.ArmOf(plot.Arm)].Assigned
            select new OverlapHistogram(
                plot.Arm,
                Shares(cells, plot.InArm, inArm),
                Shares(cells, plot.InOthers, cells.Scored - inArm)
            ),
        ];
    }

    private static double?[] Shares(AnalysisCells cells, double?[] shares, double rows)
    {
        var minimum = cells.Minimum;
        var counts = Array.ConvertAll(shares, share => Math.Round(rows * (share ?? 0)));
        var hidden = counts.Where(IsSmall).Sum();
        if (!IsSmall(hidden) && !(cells.HidesSize && minimum > 1))
            return [.. shares.Select((share, bin) => IsSmall(counts[bin]) ? null : share)];

        var rounded = Array.ConvertAll(counts, count =>
            IsSmall(count) ? (double?)null : Rounding.Nearest(count, minimum)
        );
        var total = Math.Max(rounded.Sum() ?? 0, 1);
        return Array.ConvertAll(rounded, count => count / total);

        bool IsSmall(double count) => SmallCells.IsSmall(count, minimum);
    }
}
