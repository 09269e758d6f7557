using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Models;

/// <summary>g = exp(beta . b - C(beta)), so that dg = g (b - E b).</summary>
internal sealed class ExponentialFamily(ModelSpec model, BasisTable nodes, double[] weights)
    : DensityFamily(nodes, weights)
{
    public override ModelCurve Evaluate(double[] parameters, BasisTable at)
    {
        var basis = Nodes.Rows(model.Basis, model.Size);
        var density = Matrix.Combine(parameters, basis);
        var logMass = LogLinear.Normalise(density, Weights);
        var means = Matrix.Apply(basis, VectorMath.Times(density, Weights));
        if (at != Nodes)
        {
            basis = at.Rows(model.Basis, model.Size);
            density = Matrix.Combine(parameters, basis);
            LogLinear.Exp(density, logMass);
        }

        var centred = LogLinear.Centre(basis, means);
        return new ModelCurve(density, Array.ConvertAll(centred, score => VectorMath.Times(score, density)), r =>
            LogLinear.Curvature(centred, density, Weights, r)
        );
    }

    public override IReadOnlyList<double[]> Starts(double[] density)
    {
        // The offset keeps an empty tail from ruling the logarithm.
        var logarithm = Array.ConvertAll(density, value => Math.Log(value + 0.02));
        return [Matrix.Apply(Nodes.Rows(model.Basis, model.Size), VectorMath.Times(logarithm, Weights))];
    }
}
