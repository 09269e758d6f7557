namespace CounterfactualDensity.Numerics;

/// <summary>
/// An orthonormal basis that grows by modified Gram-Schmidt, and passes over vectors that it already spans. MathNet's
/// QR decompositions can do neither: they need every vector at once, and full rank.
/// </summary>
/// <param name="weights">Of the inner product, the sum of w x y. Null weighs every entry by one.</param>
/// <param name="passes">A second pass removes what rounding left after the first.</param>
internal sealed class OrthonormalSet(double[]? weights = null, int passes = 2)
{
    private readonly List<double[]> _vectors = [];

    public IReadOnlyList<double[]> Vectors => _vectors;

    /// <summary>Adds the part of a vector that is new, if that is more than this share of its length.</summary>
    public void Add(double[] vector, double leastShare = 1e-6) => TryAdd(vector, leastShare * Length(vector));

    /// <summary>Adds the part of a vector that is new, if that is longer than <paramref name="leastLength"/>.</summary>
    public bool TryAdd(double[] vector, double leastLength)
    {
        double[] rest = [.. vector];
        for (var pass = 0; pass < passes; pass++)
        {
            foreach (var known in _vectors)
                VectorMath.AddScaled(rest, -Inner(known, rest), known);
            if (!(Length(rest) > leastLength))
                return false;
        }

        _vectors.Add(VectorMath.Scaled(1 / Length(rest), rest));
        return true;
    }

    public double[] Coordinates(double[] vector)
    {
        var coordinates = new double[_vectors.Count];
        for (var index = 0; index < coordinates.Length; index++)
            coordinates[index] = Inner(_vectors[index], vector);
        return coordinates;
    }

    private double Inner(double[] left, double[] right) =>
        VectorMath.Dot(weights is null ? left : VectorMath.Times(weights, left), right);

    private double Length(double[] vector) => Math.Sqrt(Inner(vector, vector));
}
