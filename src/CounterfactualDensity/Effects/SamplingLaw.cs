using CounterfactualDensity.Inference;

namespace CounterfactualDensity.Effects;

/// <summary>
/// How the distance between two noisy laws is distributed when the distance between the true laws is
/// <paramref name="Truth"/>.
/// </summary>
/// <param name="Low">With <paramref name="High"/>, the quantiles that leave the interval's level between them.</param>
internal sealed record SamplingLaw(double Truth, double Mean, double Deviation, double Low, double High)
{
    /// <summary>
    /// From draws. Their cube root is nearly normal (Wilson and Hilferty 1931), so its moments give steadier quantiles
    /// than the draws' own order does.
    /// </summary>
    public static SamplingLaw Of(double truth, double[] draws, double critical)
    {
        var raw = Moments(draws);
        var root = Moments(Array.ConvertAll(draws, Math.Cbrt));
        var largestSkew = Tuning.LargestSkewTerm / critical;
        var skew = Math.Clamp(root.Skewness / 6, -largestSkew, largestSkew);
        return new SamplingLaw(truth, raw.Mean, raw.Deviation, Quantile(-critical), Quantile(critical));

        // To the term in skewness (Cornish and Fisher 1937).
        double Quantile(double z) => Math.Pow(Math.Max(0, root.Mean + root.Deviation * (z + skew * (z * z - 1))), 3);
    }

    /// <summary>With further normal noise of this standard deviation.</summary>
    public SamplingLaw Widened(double deviation, double critical) =>
        this with
        {
            Deviation = double.Hypot(Deviation, deviation),
            Low = Mean - double.Hypot(Mean - Low, critical * deviation),
            High = Mean + double.Hypot(High - Mean, critical * deviation),
        };

    private static (double Mean, double Deviation, double Skewness) Moments(double[] values)
    {
        var mean = values.Sum() / values.Length;
        var second = 0.0;
        var third = 0.0;
        foreach (var value in values)
        {
            var error = value - mean;
            second += error * error;
            third += error * error * error;
        }

        var deviation = Math.Sqrt(second / values.Length);
        return (mean, deviation, deviation > 1e-60 ? third / (second * deviation) : 0);
    }
}
