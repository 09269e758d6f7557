namespace CounterfactualDensity.Distances;

/// <summary>F = p log(p / q).</summary>
internal sealed record KullbackLeibler : Distance
{
    public override string Name => "kl";

    public override string Label => "Kullback-Leibler divergence";

    public override bool NeedsPositive => true;

    public override bool DependsOnScale => false;

    public override double Value(double p, double q) => p * Math.Log(p / q);

    public override DistanceTerms At(double p, double q)
    {
        var inverse = 1 / q;
        var ratio = p * inverse;
        var log = Math.Log(ratio);
        return new DistanceTerms(
            F: p * log,
            P: log + 1,
            Q: -ratio,
            PQ: -inverse,
            QQ: ratio * inverse,
            PQQ: inverse * inverse
        );
    }
}
