using CounterfactualDensity.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace CounterfactualDensity.Simulation;

/// <summary>
/// A continuous distribution that can be both drawn from and evaluated, so that a simulation knows its truth.
/// </summary>
internal abstract record Law
{
    public abstract double Mean { get; }

    public abstract double Density(double y);

    public abstract double Cdf(double y);

    public abstract double Draw(RandomStream random);

    public double Quantile(double probability)
    {
        var reach = 1.0;
        while (Cdf(Mean - reach) > probability || Cdf(Mean + reach) < probability)
            reach *= 2;
        return Bisection.LeastValue(Mean - reach, Mean + reach, halvings: 60, y => Cdf(y) >= probability);
    }
}

internal sealed record NormalLaw(double Centre, double Deviation) : Law
{
    public override double Mean => Centre;

    public override double Density(double y) => Normal.PDF(Centre, Deviation, y);

    public override double Cdf(double y) => Normal.CDF(Centre, Deviation, y);

    public override double Draw(RandomStream random) => Centre + Deviation * random.NextNormal();
}

internal sealed record LogNormalLaw(double LogCentre, double LogDeviation) : Law
{
    public override double Mean => Math.Exp(LogCentre + LogDeviation * LogDeviation / 2);

    public override double Density(double y) => y > 0 ? LogNormal.PDF(LogCentre, LogDeviation, y) : 0;

    public override double Cdf(double y) => y > 0 ? LogNormal.CDF(LogCentre, LogDeviation, y) : 0;

    public override double Draw(RandomStream random) => Math.Exp(LogCentre + LogDeviation * random.NextNormal());
}

internal sealed record UniformLaw(double Low, double High) : Law
{
    public override double Mean => (Low + High) / 2;

    public override double Density(double y) => y >= Low && y <= High ? 1 / (High - Low) : 0;

    public override double Cdf(double y) => Math.Clamp((y - Low) / (High - Low), 0, 1);

    public override double Draw(RandomStream random) => Low + (High - Low) * random.NextUniform();
}

/// <param name="Shape">At least 1.</param>
internal sealed record GammaLaw(double Shape, double Scale) : Law
{
    public override double Mean => Shape * Scale;

    public override double Density(double y) => y > 0 ? Gamma.PDF(Shape, 1 / Scale, y) : 0;

    public override double Cdf(double y) => y > 0 ? SpecialFunctions.GammaLowerRegularized(Shape, y / Scale) : 0;

    public override double Draw(RandomStream random) => Scale * DrawUnitScale(Shape, random);

    /// <summary>By rejection from a cubed normal (Marsaglia and Tsang 2000).</summary>
    public static double DrawUnitScale(double shape, RandomStream random)
    {
        var offset = shape - 1.0 / 3;
        while (true)
        {
            var normal = random.NextNormal();
            var root = 1 + normal / Math.Sqrt(9 * offset);
            var cube = root * root * root;
            if (cube > 0 && Math.Log(random.NextUniform()) < normal * normal / 2 + offset * (1 - cube + Math.Log(cube)))
                return offset * cube;
        }
    }
}

/// <summary>Both shapes are at least 1.</summary>
internal sealed record BetaLaw(double Alpha, double Beta) : Law
{
    private readonly double _normaliser = SpecialFunctions.Beta(Alpha, Beta);

    public override double Mean => Alpha / (Alpha + Beta);

    public override double Density(double y) =>
        y is >= 0 and <= 1 ? Math.Pow(y, Alpha - 1) * Math.Pow(1 - y, Beta - 1) / _normaliser : 0;

    public override double Cdf(double y) => SpecialFunctions.BetaRegularized(Alpha, Beta, Math.Clamp(y, 0, 1));

    public override double Draw(RandomStream random)
    {
        var first = GammaLaw.DrawUnitScale(Alpha, random);
        return first / (first + GammaLaw.DrawUnitScale(Beta, random));
    }
}

/// <param name="Parts">The weights sum to 1.</param>
internal sealed record MixtureLaw(params (double Weight, Law Law)[] Parts) : Law
{
    public override double Mean => Parts.Sum(part => part.Weight * part.Law.Mean);

    public override double Density(double y) => Parts.Sum(part => part.Weight * part.Law.Density(y));

    public override double Cdf(double y) => Parts.Sum(part => part.Weight * part.Law.Cdf(y));

    public override double Draw(RandomStream random) => PartAt(random.NextUniform()).Draw(random);

    /// <summary>The part that a uniform draw picks.</summary>
    public Law PartAt(double uniform)
    {
        foreach (var (weight, law) in Parts)
        {
            uniform -= weight;
            if (uniform < 0)
                return law;
        }

        return Parts[^1].Law;
    }
}
