namespace CounterfactualDensity.Distances;

/// <summary>F = (sqrt p - sqrt q)^2.</summary>
internal sealed class SquaredHellinger : IDistance
{
    public bool NeedsPositive => true;

    public double Value(double p, double q) => p + q - 2 * Math.Sqrt(p * q);

    public DistanceTerms At(double p, double q)
    {
        var (rootP, rootQ) = (Math.Sqrt(p), Math.Sqrt(q));
        var mixed = -0.5 / (rootP * rootQ);
        return new DistanceTerms(
            F: (rootP - rootQ) * (rootP - rootQ), P: 1 - rootQ / rootP, Q: 1 - rootP / rootQ,
            PP: -mixed * q / p, PQ: mixed, QQ: -mixed * p / q,
            PPQ: -mixed / (2 * p), PQQ: -mixed / (2 * q));
    }
}
