using CounterfactualDensity.Models;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Projection;

namespace CounterfactualDensity.Validation.Estimands;

/// <summary>The projection of a known density: what a model's coefficients and curve estimate.</summary>
internal sealed class TrueProjection
{
    private const int Cells = 128;

    private readonly DensityFamily _family;
    private readonly double[] _parameters;
    private readonly double _shift;

    private TrueProjection(DensityFamily family, Solution solution)
    {
        _family = family;
        _parameters = solution.Parameters;
        Status = solution.Status;
        _shift = ValidDensity.Shift(family.Evaluate(_parameters).Density, family.Weights);
        Coefficients = family.Report(_parameters).Values;
    }

    /// <summary>In the order of <see cref="DensityFamily.Terms"/>.</summary>
    public double[] Coefficients { get; }

    public FitStatus Status { get; }

    /// <param name="density">On the unit scale. It is normalised here.</param>
    public static TrueProjection Of(ModelSpec model, Func<double, double> density)
    {
        double[] edges = [.. Enumerable.Range(0, Cells + 1).Select(edge => (double)edge / Cells)];
        var quadrature = new Quadrature(
            new OutcomeGrid(new OutcomeScale(OutcomeTransform.None, 0, 1), edges, [], 0, 1)
        );
        var values = Array.ConvertAll(quadrature.Nodes, u => Math.Max(density(u), 1e-12));
        values = VectorMath.Scaled(1 / quadrature.Integrate(values), values);
        var family = DensityFamily.Of(model, new BasisTable(quadrature.Nodes), quadrature.Weights);
        return new TrueProjection(family, new Projector(family, model.Distance).Solve(new Target(values, values)));
    }

    /// <summary>The projected curve, made a <see cref="ValidDensity"/> as the estimated one is.</summary>
    public double DensityAt(double u) =>
        Math.Max(_family.Evaluate(_parameters, new BasisTable([u])).Density[0] - _shift, 0);
}
