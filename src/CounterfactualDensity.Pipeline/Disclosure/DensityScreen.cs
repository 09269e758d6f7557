using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Disclosure;

/// <summary>
/// One less a density's area and the probabilities that are shown is what was withheld. So the withheld probability is
/// spread over the curve in proportion, and the curve says so.
/// </summary>
internal static class DensityScreen
{
    public static DensityCurve[] Curves(AnalysisCells cells)
    {
        var found = cells.Draft.Result.Densities;
        var arms = found
            .Where(curve => curve.Reference.Length == 0 && cells.Shown(curve.Arm) is { HidesShape: false })
            .ToDictionary(curve => curve.Arm, curve => new ArmCurve(curve, FactorOf(cells.Shown(curve.Arm)!)));
        return
        [
            .. from curve in found
            where arms.ContainsKey(curve.Arm) && (curve.Reference.Length == 0 || arms.ContainsKey(curve.Reference))
            select curve.Reference.Length == 0
                ? OfArm(arms[curve.Arm])
                : Difference(curve, arms[curve.Arm], arms[curve.Reference]),
        ];
    }

    // Null where nothing is withheld.
    private static double? FactorOf(ArmCells arm)
    {
        if (!arm.IsRescaled)
            return null;

        var inCells = arm.Counts.Masses.Take(arm.Grid.Cells).Sum();
        var withheld = arm.HiddenSlots.Sum(slot => arm.Counts.Masses[slot]);
        return inCells > 0 ? 1 + Math.Max(withheld, 0) / inCells : 1;
    }

    private static DensityCurve OfArm(ArmCurve arm)
    {
        var curve = arm.Curve;
        if (arm.Factor is not { } factor)
            return curve;

        return curve with
        {
            Density = Scaled(curve.Density),
            Lower = Scaled(curve.Lower),
            Upper = Scaled(curve.Upper),
            BandLower = Scaled(curve.BandLower),
            BandUpper = Scaled(curve.BandUpper),
            Rescaled = true,
        };

        double[] Scaled(double[] heights) => Array.ConvertAll(heights, height => factor * height);
    }

    private static DensityCurve Difference(DensityCurve curve, ArmCurve arm, ArmCurve reference)
    {
        if (arm.Factor is null && reference.Factor is null)
            return curve;

        var own = arm.Factor ?? 1;
        var other = reference.Factor ?? 1;
        var centre = new double[curve.Y.Length];
        for (var point = 0; point < centre.Length; point++)
            centre[point] =
                curve.Density[point]
                + (own - 1) * arm.Curve.Density[point]
                - (other - 1) * reference.Curve.Density[point];

        var band = new Band(
            centre,
            Limits(curve.Lower, arm.Curve.Lower, reference.Curve.Upper),
            Limits(curve.Upper, arm.Curve.Upper, reference.Curve.Lower),
            Limits(curve.BandLower, arm.Curve.BandLower, reference.Curve.BandUpper),
            Limits(curve.BandUpper, arm.Curve.BandUpper, reference.Curve.BandLower)
        );
        return curve with
        {
            Density = centre,
            Lower = band.Lower,
            Upper = band.Upper,
            BandLower = band.BandLower,
            BandUpper = band.BandUpper,
            Differs = [.. band.Ranges(curve.Y).Select(range => new DifferingRange(range.From, range.To, range.Higher))],
            Rescaled = true,
        };

        // A margin joins the arms' in squares, so it grows by the root mean square of their factors.
        double[] Limits(double[] limits, double[] ofArm, double[] ofReference)
        {
            var moved = new double[limits.Length];
            for (var point = 0; point < moved.Length; point++)
            {
                var first = ofArm[point] - arm.Curve.Density[point];
                var second = ofReference[point] - reference.Curve.Density[point];
                var before = double.Hypot(first, second);
                var growth = before > 0 ? double.Hypot(own * first, other * second) / before : 1;
                moved[point] = centre[point] + growth * (limits[point] - curve.Density[point]);
            }

            return moved;
        }
    }

    private sealed record ArmCurve(DensityCurve Curve, double? Factor);
}
