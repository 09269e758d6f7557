using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Disclosure;

/// <summary>Blanks the small bins of the overlap plots, and one more where the shares would add up to them.</summary>
internal static class OverlapScreen
{
    public static OverlapHistogram[] Plots(AnalysisCells cells)
    {
        var everyone = cells.Draft.Counts.Sum(arm => arm.Assigned);
        return
        [
            .. from plot in cells.Draft.Result.Overlap
            where cells.CoveringArms.Count == 0
            let inArm = cells.Draft.Counts[cells.ArmOf(plot.Arm)].Assigned
            select new OverlapHistogram(
                plot.Arm,
                Shares(cells, plot.InArm, inArm),
                Shares(cells, plot.InOthers, everyone - inArm)
            ),
        ];
    }

    private static double?[] Shares(AnalysisCells cells, double?[] shares, double rows)
    {
        var hidden = Complement.Hidden(Array.ConvertAll(shares, share => rows * (share ?? 0)), 0, cells.Minimum);
        var isRounded = cells.HidesSize && cells.Minimum > 1;
        return
        [
            .. shares.Select(
                (share, bin) =>
                    hidden.Contains(bin) ? null
                    : isRounded ? Rounding.ToTwoDigits(share)
                    : share
            ),
        ];
    }
}
