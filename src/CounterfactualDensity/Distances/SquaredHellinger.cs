namespace CounterfactualDensity.Distances;

/// <summary>F = (sqrt p - sqrt q)^2.</summary>
internal sealed record SquaredHellinger : Distance
{
    public override string Name => "hellinger";

    public override string Label => "Squared Hellinger distance";

    public override bool NeedsPositive => true;

    public override bool DependsOnScale => false;

    public override double UpperBound => 2;

    public override double Value(double p, double q) => p + q - 2 * Math.Sqrt(p * q);

    public override DistanceTerms At(double p, double q)
    {
        var root = Math.Sqrt(p * q);
        var inverseRoot = 1 / root;
        var inverse = 1 / q;
        return new DistanceTerms(
            F: p + q - 2 * root,
            P: 1 - q * inverseRoot,
            Q: 1 - p * inverseRoot,
            PQ: -inverseRoot / 2,
            QQ: inverseRoot * p * inverse / 2,
            PQQ: inverseRoot * inverse / 4
        );
    }
}
