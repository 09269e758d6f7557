namespace CounterfactualDensity.Distances;

/// <summary>F = (p - q)^2 / q.</summary>
internal sealed class ChiSquared : IDistance
{
    public bool NeedsPositive => true;

    public double Value(double p, double q) => (p - q) * (p - q) / q;

    public DistanceTerms At(double p, double q)
    {
        var ratio = p / q;
        return new DistanceTerms(
            F: (p - q) * (ratio - 1), P: 2 * (ratio - 1), Q: 1 - ratio * ratio,
            PP: 2 / q, PQ: -2 * ratio / q, QQ: 2 * ratio * ratio / q,
            PPQ: -2 / (q * q), PQQ: 4 * ratio / (q * q));
    }
}
