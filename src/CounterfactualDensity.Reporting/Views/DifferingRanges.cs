using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Reporting.Views;

/// <summary>
/// Where the report says that two arms differ. A band for the true difference settles that. One for the difference of
/// two projections also marks their ripples, so its ranges are named only if the distribution functions bear them out.
/// </summary>
internal static class DifferingRanges
{
    /// <summary>The least probability of a range, under the arm that is said to favour it.</summary>
    public const double LeastProbability = 0.01;

    public static List<DifferingRange> Of(AnalysisView view, DensityCurve difference) =>
        view.HasProjections ? BorneOut(view, difference) : [.. difference.Differs];

    private static List<DifferingRange> BorneOut(AnalysisView view, DensityCurve difference) =>
        [
            .. from range in difference.Differs
            let arm = Probability(view, difference.Arm, range)
            let reference = Probability(view, difference.Reference, range)
            where arm > reference == range.Higher && Math.Max(arm, reference) >= LeastProbability
            select range,
        ];

    /// <summary>
    /// Without the point masses, which are no part of a density. NaN if the arm has no distribution function.
    /// </summary>
    private static double Probability(AnalysisView view, string arm, DifferingRange range)
    {
        if (view.Result.Distributions.FirstOrDefault(curve => curve.Arm == arm) is not { Y.Length: > 1 } curve)
            return double.NaN;
        var atoms = view.Atoms(arm);
        double AtPoint(int i) =>
            curve.Probability[i] - atoms.Where(atom => atom.At <= curve.Y[i]).Sum(atom => atom.Mass);
        double Below(double y) =>
            Array.FindIndex(curve.Y, point => point > y) switch
            {
                < 0 => AtPoint(curve.Y.Length - 1),
                0 => AtPoint(0),
                var next => double.Lerp(
                    AtPoint(next - 1),
                    AtPoint(next),
                    (y - curve.Y[next - 1]) / (curve.Y[next] - curve.Y[next - 1])
                ),
            };

        return Below(range.To) - Below(range.From);
    }
}
