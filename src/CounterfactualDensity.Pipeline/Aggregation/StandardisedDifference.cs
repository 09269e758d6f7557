using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>
/// (m_a - m_r) / sqrt((s_a^2 + s_r^2) / 2) between an arm and the reference, with s^2 = p (1 - p) for a share. Both
/// differences take s from before weighting, so that only a move of the means changes them.
/// </summary>
internal static class StandardisedDifference
{
    /// <summary>It uses the row's own figures, so it reveals nothing that they do not.</summary>
    public static CovariateRow AddTo(CovariateRow row, int reference) =>
        row with
        {
            DifferenceBefore = Furthest(row, row.Before, reference),
            DifferenceAfter = Furthest(row, row.After, reference),
        };

    public static double Largest(CovariateRow row) =>
        Math.Max(Math.Abs(row.DifferenceBefore ?? 0), Math.Abs(row.DifferenceAfter ?? 0));

    private static double? Furthest(CovariateRow row, IReadOnlyList<double?> means, int reference)
    {
        double? Variance(int arm) =>
            row.Sd.Count > 0 ? row.Sd[arm] * row.Sd[arm] : row.Before[arm] * (1 - row.Before[arm]);

        var furthest = 0.0;
        for (var arm = 0; arm < means.Count; arm++)
        {
            if (means[arm] - means[reference] is not { } gap || Variance(arm) + Variance(reference) is not { } sum)
                return null;
            var difference = gap == 0 ? 0 : gap / Math.Sqrt(sum / 2);
            if (Math.Abs(difference) > Math.Abs(furthest))
                furthest = difference;
        }

        return RowWriter.Finite(furthest);
    }
}
