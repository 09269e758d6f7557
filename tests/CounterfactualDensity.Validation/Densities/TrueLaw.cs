using CounterfactualDensity.Numerics;
using MathNet.Numerics.Distributions;

namespace CounterfactualDensity.Validation.Densities;

/// <summary>A continuous law that is known exactly.</summary>
internal sealed record TrueLaw(Func<double, double> Density, Func<double, double> Distribution)
{
    private const double Farthest = 1e4;

    public static TrueLaw Of(IContinuousDistribution law) =>
        new(
            y => y <= law.Minimum || y >= law.Maximum ? 0 : law.Density(y),
            y =>
                y <= law.Minimum ? 0
                : y >= law.Maximum ? 1
                : law.CumulativeDistribution(y)
        );

    public static TrueLaw Normal(double mean, double deviation) => Of(new Normal(mean, deviation));

    /// <summary>This law, with a share of the probability given to another.</summary>
    public TrueLaw Mixed(double share, TrueLaw other) =>
        new(
            y => double.Lerp(Density(y), other.Density(y), share),
            y => double.Lerp(Distribution(y), other.Distribution(y), share)
        );

    public TrueLaw Truncated(double low, double high)
    {
        var below = Distribution(low);
        var inside = Distribution(high) - below;
        return new TrueLaw(
            y => y < low || y > high ? 0 : Density(y) / inside,
            y => (Distribution(Math.Clamp(y, low, high)) - below) / inside
        );
    }

    public double Quantile(double probability)
    {
        var reach = 1.0;
        while (reach < Farthest && (Distribution(-reach) > probability || Distribution(reach) < probability))
            reach *= 2;
        return Bisection.LeastValue(-reach, reach, halvings: 36, y => Distribution(y) >= probability);
    }
}
