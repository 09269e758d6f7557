namespace CounterfactualDensity.Distances;

/// <summary>F = (p - q)^2.</summary>
internal sealed class SquaredL2 : IDistance
{
    public bool NeedsPositive => false;

    public double Value(double p, double q) => (p - q) * (p - q);

    public DistanceTerms At(double p, double q) => DistanceTerms.OfDifference((p - q) * (p - q), 2 * (p - q), 2, 0);
}
