namespace CounterfactualDensity.Distances;

/// <summary>F = (p - q)^2.</summary>
internal sealed record SquaredL2 : Distance
{
    public override string Name => "l2";

    public override string Label => "Squared L2 distance";

    public override bool NeedsPositive => false;

    public override bool DependsOnScale => true;

    public override bool IsQuadratic => true;

    public override double Value(double p, double q) => (p - q) * (p - q);

    public override DistanceTerms At(double p, double q) =>
        DistanceTerms.OfDifference((p - q) * (p - q), 2 * (p - q), 2, 0);
}
