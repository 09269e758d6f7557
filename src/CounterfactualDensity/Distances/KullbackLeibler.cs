namespace CounterfactualDensity.Distances;

/// <summary>F = p log(p / q).</summary>
internal sealed class KullbackLeibler : IDistance
{
    public bool NeedsPositive => true;

    public double Value(double p, double q) => p * Math.Log(p / q);

    public DistanceTerms At(double p, double q)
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
