using CounterfactualDensity.Inference;
using CounterfactualDensity.Models;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Projection;

namespace CounterfactualDensity.Selection;

/// <summary>
/// The density that users see: a valid <paramref name="curve"/> times the probability of the continuous part.
/// </summary>
/// <param name="parameters">Of the model, or of the largest in an aggregate.</param>
internal sealed class FittedDensity(ArmDensity arm, LinearisedCurve curve, int parameters)
{
    /// <summary>
    /// About how far one more observation would lift the curve. Where an arm has none, the estimated variance vanishes
    /// with the estimate, so intervals add this to the standard error in quadrature, as Wilson's does for a proportion.
    /// </summary>
    public double Resolution { get; } = (parameters + 1) / Evidence.EffectiveObservations(arm.Fit, arm.Arm);

    public Linearised[] At(double[] points)
    {
        var values = curve.At(new BasisTable(points));
        var part = arm.Part;
        var densities = new Linearised[points.Length];
        for (var point = 0; point < points.Length; point++)
        {
            var gradient = VectorMath.Scaled(values.Density[point], part.MassGradient);
            for (var shape = 0; shape < curve.Loadings.Length; shape++)
                VectorMath.AddScaled(gradient, part.Mass * values.Gradient[shape][point], curve.Loadings[shape]);
            densities[point] = new Linearised(part.Mass * values.Density[point], arm.Fit.Stack(arm.Arm, gradient));
        }

        return densities;
    }
}
