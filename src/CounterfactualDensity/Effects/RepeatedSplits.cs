namespace CounterfactualDensity.Effects;

internal static class RepeatedSplits
{
    /// <summary>
    /// The mean of an estimate over the repeats, and its variance between them (Chernozhukov et al. 2018).
    /// </summary>
    public static (double Mean, double Variance) Pool(IReadOnlyList<double> repeats)
    {
        var mean = repeats.Average();
        return (mean, repeats.Average(value => (value - mean) * (value - mean)));
    }
}
