using MathNet.Numerics;

namespace CounterfactualDensity.Distances;

internal enum TVSmoother
{
    Tanh,
    Erf,
}

/// <summary>F = x s(t x) / 2 with x = p - q, where s is tanh or erf. It tends to |x| / 2 as t grows.</summary>
internal sealed record SmoothedTotalVariation(TVSmoother Smoother = TVSmoother.Tanh, double T = 10) : Distance
{
    public override string Name => "tv";

    public override string Label => "Smoothed total variation";

    public override bool NeedsPositive => false;

    public override bool DependsOnScale => true;

    public override double UpperBound => 1;

    public override Corner Corner =>
        new(
            T,
            "The density is too uncertain for total variation at this t, so the intervals may not hold. "
                + "Lower t, or try another distance."
        );

    public override IReadOnlyList<DistanceSetting> Settings =>
        [new WordSetting("smoothing", ["tanh", "erf"], (int)Smoother), new NumberSetting("t", T, Most: 1000)];

    public override Distance With(IReadOnlyList<double> values) =>
        new SmoothedTotalVariation((TVSmoother)values[0], values[1]);

    public override double Value(double p, double q) =>
        (p - q) / 2 * (Smoother == TVSmoother.Tanh ? Sign(T * (p - q)) : SpecialFunctions.Erf(T * (p - q)));

    public override DistanceTerms At(double p, double q)
    {
        var z = T * (p - q);
        var (sign, first, second, third) = Smoother == TVSmoother.Tanh ? Tanh(z) : Erf(z);
        return DistanceTerms.OfDifference(
            (p - q) * sign / 2,
            (sign + z * first) / 2,
            T * (2 * first + z * second) / 2,
            T * T * (3 * second + z * third) / 2
        );
    }

    // tanh, in a third of the library's time. What it loses is relative accuracy near zero, which an integral does not
    // need.
    private static double Sign(double z) => 1 - 2 / (1 + Math.Exp(2 * Math.Clamp(z, -20, 20)));

    private static (double Value, double First, double Second, double Third) Tanh(double z)
    {
        var value = Sign(z);
        var first = 1 - value * value;
        return (value, first, -2 * value * first, first * (6 * value * value - 2));
    }

    private static (double Value, double First, double Second, double Third) Erf(double z)
    {
        var first = 2 * Constants.InvSqrtPi * Math.Exp(-z * z);
        return (SpecialFunctions.Erf(z), first, -2 * z * first, (4 * z * z - 2) * first);
    }
}
