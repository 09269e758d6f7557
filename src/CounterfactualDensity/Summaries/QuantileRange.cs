namespace CounterfactualDensity.Summaries;

/// <summary>Says when a quantile or one of its limits falls where the sums do not place the values.</summary>
internal static class QuantileRange
{
    /// <param name="lowest">With <paramref name="highest"/>, the probabilities that give the interval's limits.</param>
    public static string? Caution(DistributionFunction law, double lowest, double probability, double highest)
    {
        if (IsUnplaced(law, probability))
            return "This quantile lies outside the outcome's range, so the value shown is only a bound. Widen `range`.";
        if (IsUnplaced(law, lowest) || IsUnplaced(law, highest))
            return "This quantile's interval runs past the outcome's range and is cut off there. Widen `range`.";
        return (lowest <= 0 && !IsAtom(law, lowest)) || (highest >= 1 && !IsAtom(law, highest))
            ? "Too few outcomes lie beyond this quantile to bound it, "
                + "so its interval is cut off at the most extreme value."
            : null;
    }

    private static bool IsAtom(DistributionFunction law, double probability) =>
        law.Fit.Grid.Atoms.Contains(law.Inverse(probability));

    // Values outside the range may lie on either side of an atom that is outside it too. A quantile is placed if that
    // makes no difference.
    private static bool IsUnplaced(DistributionFunction law, double probability)
    {
        var grid = law.Fit.Grid;
        var value = law.Inverse(probability);
        var below = Mass(law, grid.BelowFeature);
        var above = Mass(law, grid.AboveFeature);
        if (below > 0 && value <= grid.Scale.Low)
            return probability <= below || !IsAtom(law, probability) || law.Inverse(probability - below) != value;
        if (above > 0 && value > grid.Scale.High)
            return probability > 1 - above || !IsAtom(law, probability) || law.Inverse(probability + above) != value;
        return false;
    }

    private static double Mass(DistributionFunction law, int feature)
    {
        var grid = law.Fit.Grid;
        return law.Fit.Total.Counts[law.Arm * grid.Slots + feature - grid.Cells] > 0
            ? law.Fit.Pooled.MeanOf(law.Arm)[feature]
            : 0;
    }
}
