using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Pilot;

/// <summary>
/// One arm's law inside the range and off the atoms, normalised: d(u) = theta . h(u) / mass. From the doubly robust
/// means it is signed and rough, but every integral against it is a doubly robust mean.
/// </summary>
internal sealed class ContinuousPart
{
    private readonly Quadrature _quadrature;

    /// <param name="features">One arm's feature means theta: [Features].</param>
    public ContinuousPart(Quadrature quadrature, ReadOnlySpan<double> features)
    {
        _quadrature = quadrature;
        MassGradient = MassCoefficients(quadrature.Grid);
        Mass = VectorMath.Dot(MassGradient, features);
        Density = quadrature.Density(features);
        if (Exists)
            VectorMath.Rescale(Density, 1 / Mass);
        else
            Array.Fill(Density, 1);
    }

    /// <summary>The probability of a value inside the range that is not an atom.</summary>
    public double Mass { get; }

    /// <summary>d Mass / d theta: [Features].</summary>
    public double[] MassGradient { get; }

    /// <summary>
    /// False when there is no mass to normalise, as in an empty fold. <see cref="Density"/> is then uniform, with no
    /// gradient.
    /// </summary>
    public bool Exists => Mass > 1e-9;

    /// <summary>d at the quadrature's nodes. It integrates to one.</summary>
    public double[] Density { get; }

    /// <summary>The c for which c . theta is the mass: [Features].</summary>
    public static double[] MassCoefficients(OutcomeGrid grid)
    {
        var coefficients = new double[grid.Features];
        for (var cell = 0; cell < grid.Cells; cell++)
            coefficients[OutcomeGrid.LevelFeature(cell)] = 1 / grid.Level(cell);
        return coefficients;
    }

    /// <summary>The integral of T d, for T at the nodes.</summary>
    public double Mean(ReadOnlySpan<double> function)
    {
        var total = 0.0;
        for (var node = 0; node < Density.Length; node++)
            total += _quadrature.Weights[node] * function[node] * Density[node];
        return total;
    }

    /// <summary>d (integral of T d) / d theta for a fixed T at the nodes, with the normalisation: [Features].</summary>
    public double[] Gradient(ReadOnlySpan<double> function)
    {
        if (!Exists)
            return new double[MassGradient.Length];
        var gradient = _quadrature.Coefficients(function);
        VectorMath.AddScaled(gradient, -Mean(function), MassGradient);
        VectorMath.Rescale(gradient, 1 / Mass);
        return gradient;
    }
}
