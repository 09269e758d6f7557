using CounterfactualDensity.Inference;

namespace CounterfactualDensity.Effects;

/// <summary>
/// Detects a distance that is ruled by a near-empty tail. The data cannot tell no observation from a few, so if that
/// choice moves the distance, so could anything in the unseen tail.
/// </summary>
internal static class ThinTail
{
    public const string Caution =
        "This distance is ruled by values that one arm almost never has, "
        + "so it may be far from the truth. The l2 and tv distances do not depend on such tails.";

    private const double FewRows = 4;

    /// <returns>
    /// The distance between the arms' series, and how far it falls when each is raised to a few rows' worth.
    /// </returns>
    public static (double Distance, double Fall) Measure(
        FeatureMeans means,
        int arm,
        int reference,
        SplineSeries series,
        LawDistance distance
    )
    {
        var p = series.Law(means.MeanOf(arm));
        var q = series.Law(means.MeanOf(reference));
        var thin = WithAtLeast(Tuning.FloorRows);
        return (thin, thin - WithAtLeast(FewRows));

        double WithAtLeast(double rows) =>
            distance.Between(distance.Floored(p, series.OneRow, rows), distance.Floored(q, series.OneRow, rows));
    }
}
