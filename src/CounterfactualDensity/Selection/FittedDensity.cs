using CounterfactualDensity.Influence;
using CounterfactualDensity.Models;
using CounterfactualDensity.Projection;

namespace CounterfactualDensity.Selection;

/// <summary>The density that users see: a valid <paramref name="curve"/> times the probability of the continuous part.</summary>
internal sealed class FittedDensity(ArmDensity arm, MovingCurve curve)
{
    public Linearised[] At(double[] points)
    {
        var (values, part) = (curve.At(new BasisTable(points)), arm.Part);
        var densities = new Linearised[points.Length];
        for (var point = 0; point < points.Length; point++)
        {
            var gradient = Matrix.Scaled(values.Density[point], part.MassGradient);
            for (var shape = 0; shape < curve.Loadings.Length; shape++) Matrix.AddScaled(gradient, part.Mass * values.Gradient[shape][point], curve.Loadings[shape]);
            densities[point] = new Linearised(part.Mass * values.Density[point], arm.Fit.Stack(arm.Arm, gradient));
        }

        return densities;
    }
}
