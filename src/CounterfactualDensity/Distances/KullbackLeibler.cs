namespace CounterfactualDensity.Distances;

/// <summary>F = p log(p / q).</summary>
internal sealed class KullbackLeibler : IDistance
{
    public bool NeedsPositive => true;

    public double Value(double p, double q) => p * Math.Log(p / q);

    public DistanceTerms At(double p, double q)
    {
        var ratio = p / q;
        var log = Math.Log(ratio);
        return new DistanceTerms(F: p * log, P: log + 1, Q: -ratio, PP: 1 / p, PQ: -1 / q, QQ: ratio / q, PPQ: 0, PQQ: 1 / (q * q));
    }
}
