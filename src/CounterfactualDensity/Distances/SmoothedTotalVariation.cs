using MathNet.Numerics;

namespace CounterfactualDensity.Distances;

/// <summary>F = x s(t x) / 2 with x = p - q, where s is tanh or erf. It tends to |x| / 2 as t grows.</summary>
internal sealed class SmoothedTotalVariation(TVSmoother smoother, double t) : IDistance
{
    public bool NeedsPositive => false;

    public double Value(double p, double q) =>
        (p - q) / 2 * (smoother == TVSmoother.Tanh ? Sign(t * (p - q)) : SpecialFunctions.Erf(t * (p - q)));

    public DistanceTerms At(double p, double q)
    {
        var z = t * (p - q);
        var (sign, first, second, third) = smoother == TVSmoother.Tanh ? Tanh(z) : Erf(z);
        return DistanceTerms.OfDifference(
            (p - q) * sign / 2,
            (sign + z * first) / 2,
            t * (2 * first + z * second) / 2,
            t * t * (3 * second + z * third) / 2
        );
    }

    // tanh, in a third of the library's time. What it loses is relative accuracy near zero, which an integral does not need.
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
