using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Disclosure;

/// <summary>
/// The steps and the ends of a distribution function are probabilities of intervals. Where an arm has a small cell,
/// only the points from which no small count follows are kept. Their values are as estimated.
/// </summary>
internal static class DistributionScreen
{
    public static DistributionCurve[] Curves(AnalysisCells cells) =>
        [
            .. from curve in cells.Draft.Result.Distributions
            let arm = cells.Shown(curve.Arm)
            where arm is not null && !WouldUndoRescaling(cells, cells.ArmOf(curve.Arm))
            let screened = Screened(cells, arm, WithRoundedUnadjusted(curve, arm, cells.Minimum))
            where screened.Y.Length > 0
            select screened,
        ];

    /// <summary>Rounded as a histogram is, so that no two of them differ by a small count.</summary>
    public static NumbersAtRisk[] AtRisk(AnalysisCells cells) =>
        [
            .. from found in cells.Draft.Result.AtRisk
            where cells.Shown(found.Arm) is not null
            let step = Math.Max(cells.Minimum, 1)
            select new NumbersAtRisk(
                found.Arm,
                found.Times,
                Array.ConvertAll(found.Rows, rows => Rounding.Nearest(rows, step)),
                step
            ),
        ];

    // Set beside the area under the rescaled density, exact shares would show the factor.
    private static bool WouldUndoRescaling(AnalysisCells cells, int arm) =>
        cells.IsUnadjusted(arm) && cells.Arms[arm].IsRescaled;

    private static DistributionCurve Screened(AnalysisCells cells, ArmCells arm, DistributionCurve curve)
    {
        if (arm.IsAlmostConstant)
            return Keeping(curve, [], cells.Minimum);

        var hasSmallCell = arm.HiddenSlots.Count > 0 || arm.HidesAnInterval || arm.HasRareHeap;

        // A risk curve comes with the unadjusted one, each of whose steps counts events.
        var isRisk = arm.Grid.Timeline is not null;
        var known = hasSmallCell || isRisk ? arm.Known() : null;
        var kept = new List<int>();
        foreach (var (point, y) in curve.Y.Index())
        {
            var upTo = new Exposure.Interval(double.NegativeInfinity, isRisk ? RiskCurve.Cut(arm.Grid, y) : y);
            if (!cells.IsUnnamed(y) && (known?.TryAdd(upTo) ?? true))
                kept.Add(point);
        }

        return kept.Count == curve.Y.Length ? curve : Keeping(curve, kept, cells.Minimum);
    }

    // With all its digits, a product-limit curve gives back each step's events and rows at risk.
    private static DistributionCurve WithRoundedUnadjusted(DistributionCurve curve, ArmCells arm, int minimum)
    {
        if (minimum <= 1 || curve.Unadjusted.Length == 0)
            return curve;

        var step = Rounding.UpToOneDigit(minimum / arm.Counts.Observed);
        return curve with
        {
            Unadjusted = Array.ConvertAll(curve.Unadjusted, risk => Math.Min(Rounding.Nearest(risk, step), 1)),
        };
    }

    private static DistributionCurve Keeping(DistributionCurve curve, List<int> points, int minimum)
    {
        return new DistributionCurve(
            curve.Arm,
            Kept(curve.Y),
            Kept(curve.Probability),
            Kept(curve.Lower),
            Kept(curve.Upper)
        )
        {
            Note = Reasons.Thinned(minimum),
            BandLower = Kept(curve.BandLower),
            BandUpper = Kept(curve.BandUpper),
            Unadjusted = Kept(curve.Unadjusted),
            Bounds =
            [
                .. curve.Bounds.Select(at => new DistributionBounds(
                    at.Odds,
                    Kept(at.Low),
                    Kept(at.High),
                    Kept(at.Lower),
                    Kept(at.Upper)
                )),
            ],
        };

        double[] Kept(double[] values) => values.Length == 0 ? [] : [.. points.Select(point => values[point])];
    }
}
