namespace CounterfactualDensity.Numerics;

/// <summary>An orthonormal basis that grows by Gram-Schmidt and passes over vectors that it already spans.</summary>
internal sealed class OrthonormalSet
{
    private const double Tolerance = 1e-6;

    private readonly List<double[]> _vectors = [];

    public IReadOnlyList<double[]> Vectors => _vectors;

    public void Add(double[] vector)
    {
        var rest = vector.ToArray();
        var length = Length(vector);

        // The second pass removes what rounding left after the first.
        for (var pass = 0; pass < 2; pass++)
        {
            foreach (var known in _vectors)
                VectorMath.AddScaled(rest, -VectorMath.Dot(known, rest), known);
            if (!(Length(rest) > Tolerance * length))
                return;
        }

        _vectors.Add(VectorMath.Scaled(1 / Length(rest), rest));
    }

    public double[] Coordinates(double[] vector)
    {
        var coordinates = new double[_vectors.Count];
        for (var index = 0; index < coordinates.Length; index++)
            coordinates[index] = VectorMath.Dot(_vectors[index], vector);
        return coordinates;
    }

    private static double Length(double[] vector) => Math.Sqrt(VectorMath.Dot(vector, vector));
}
