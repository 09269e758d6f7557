using System.Collections.Concurrent;
using CounterfactualDensity.Models;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Simulation;

namespace CounterfactualDensity.Validation.Estimands;

/// <summary>
/// One arm's true law on a unit scale. It remembers what it works out, since many replications share a scale.
/// </summary>
internal sealed class Truth(Law law, OutcomeScale scale)
{
    private readonly ConcurrentDictionary<double, double> _densities = [];
    private readonly ConcurrentDictionary<ModelSpec, TrueProjection> _projections = [];

    public Law Law => law;

    public double MassBelow { get; } = law.Cdf(scale.Low);

    public double MassAbove { get; } = Math.Max(1 - law.Cdf(scale.High), 0);

    public double MassInside => 1 - MassBelow - MassAbove;

    /// <summary>The midpoint rule over the unit scale.</summary>
    public static double Integrate(Func<double, double> function) =>
        Enumerable.Range(0, 1000).Average(step => function((step + 0.5) / 1000));

    /// <summary>It integrates to <see cref="MassInside"/>.</summary>
    public double Density(double u) =>
        _densities.GetOrAdd(u, at => law.Density(scale.FromUnit(at)) / scale.Jacobian(scale.FromUnit(at)));

    public TrueProjection Projection(ModelSpec model) =>
        _projections.GetOrAdd(model, spec => TrueProjection.Of(spec, Density));

    /// <summary>The projected curve times the mass in range, as the product draws its estimate.</summary>
    public double[] Curve(ModelSpec model, double[] points) =>
        Array.ConvertAll(points, u => MassInside * Projection(model).DensityAt(u));
}
