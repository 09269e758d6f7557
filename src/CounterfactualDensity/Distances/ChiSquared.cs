namespace CounterfactualDensity.Distances;

/// <summary>F = (p - q)^2 / q.</summary>
internal sealed record ChiSquared : Distance
{
    public override string Name => "chi2";

    public override string Label => "Chi-squared divergence";

    public override bool NeedsPositive => true;

    public override bool DependsOnScale => false;

    public override double Value(double p, double q) => (p - q) * (p - q) / q;

    public override DistanceTerms At(double p, double q)
    {
        var inverse = 1 / q;
        var ratio = p * inverse;
        return new DistanceTerms(
            F: (p - q) * (ratio - 1),
            P: 2 * (ratio - 1),
            Q: 1 - ratio * ratio,
            PQ: -2 * ratio * inverse,
            QQ: 2 * ratio * ratio * inverse,
            PQQ: 4 * ratio * inverse * inverse
        );
    }
}
