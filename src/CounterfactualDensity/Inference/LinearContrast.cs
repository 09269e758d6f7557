using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Inference;

/// <summary>
/// The doubly robust means of J functions of the outcome, or their differences between two arms, with their covariance.
/// </summary>
/// <param name="Delta">[J].</param>
/// <param name="Covariance">W: [J][J].</param>
internal sealed record LinearContrast(double[] Delta, double[][] Covariance, double DegreesOfFreedom)
{
    public double SquaredLength => VectorMath.Dot(Delta, Delta);

    /// <param name="functions">The coefficients of each function: [J][Features].</param>
    /// <param name="reference">Null takes the arm's own means.</param>
    public static LinearContrast Of(CrossFit fit, IEnumerable<double[]> functions, int arm, int? reference)
    {
        Linearised[] terms =
        [
            .. functions.Select(function =>
                reference is { } other
                    ? fit.MeanOf(arm, function) - fit.MeanOf(other, function)
                    : fit.MeanOf(arm, function)
            ),
        ];
        return new LinearContrast(
            Array.ConvertAll(terms, term => term.Value),
            fit.Covariance(Array.ConvertAll(terms, term => term.Gradient)),
            fit.Student(arm, reference ?? arm).DegreesOfFreedom
        );
    }

    public static LinearContrast Read(BinaryReader reader) =>
        new(reader.ReadArray<double>(), reader.ReadMatrix(), reader.ReadDouble());

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(Delta);
        writer.WriteMatrix(Covariance);
        writer.Write(DegreesOfFreedom);
    }

    /// <summary>The same for multiples of the functions. Those with a factor of zero are left out.</summary>
    /// <param name="factors">[J].</param>
    public LinearContrast Scaled(double[] factors)
    {
        var kept = Gather.Where(factors.Length, term => factors[term] != 0);
        double[] Times(double factor, double[] terms) =>
            Array.ConvertAll(kept, term => factor * factors[term] * terms[term]);

        return new LinearContrast(
            Times(1, Delta),
            Array.ConvertAll(kept, term => Times(factors[term], Covariance[term])),
            DegreesOfFreedom
        );
    }

    public LinearContrast Part(Range terms) =>
        new(Delta[terms], Array.ConvertAll(Covariance[terms], row => row[terms]), DegreesOfFreedom);

    /// <summary>The p-value for all of delta being zero.</summary>
    public double PValue()
    {
        var spectrum = Spectrum.Of(Covariance);
        return spectrum.Tail(SquaredLength, spectrum.Dimension * DegreesOfFreedom);
    }
}
