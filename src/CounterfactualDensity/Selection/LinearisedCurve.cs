using CounterfactualDensity.Models;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Projection;

namespace CounterfactualDensity.Selection;

/// <summary>
/// A fitted curve g(u) that moves with the arm's feature means as dg(u) = sum over j of Shapes[j](u) Loadings[j] . d
/// theta.
/// </summary>
/// <param name="At">g and the shapes at some points: [points] and [shapes][points].</param>
/// <param name="Loadings">[shapes][Features].</param>
internal sealed record LinearisedCurve(Func<BasisTable, ModelCurve> At, double[][] Loadings)
{
    public static LinearisedCurve Of(DensityFamily family, double[] parameters, double[][] jacobian) =>
        new(points => family.Evaluate(parameters, points), jacobian);

    /// <summary>A weighted sum, with the weights held fixed.</summary>
    public static LinearisedCurve Sum(LinearisedCurve[] curves, double[] weights) =>
        new(
            points =>
            {
                var parts = Array.ConvertAll(curves, curve => curve.At(points));
                return new ModelCurve(
                    Matrix.Combine(weights, Array.ConvertAll(parts, part => part.Density)),
                    [.. parts.SelectMany(part => part.Gradient)]
                );
            },
            [
                .. curves.SelectMany(
                    (curve, index) => curve.Loadings.Select(loading => VectorMath.Scaled(weights[index], loading))
                ),
            ]
        );

    /// <summary>
    /// The curve as a <see cref="ValidDensity"/>. Where it is cut to zero it keeps the uncut curve's uncertainty, so
    /// that an interval there still reaches above zero.
    /// </summary>
    public LinearisedCurve MadeValid(ArmDensity arm)
    {
        var curve = At(arm.Nodes);
        var weights = arm.Quadrature.Weights;
        var shift = ValidDensity.Shift(curve.Density, weights);

        // The shift moves by the mean of dg over the part that is kept.
        var kept = new double[weights.Length];
        var width = 0.0;
        for (var node = 0; node < kept.Length; node++)
        {
            kept[node] = curve.Density[node] >= shift ? weights[node] : 0;
            width += kept[node];
        }

        var drift = VectorMath.Scaled(1 / width, Matrix.Apply(curve.Gradient, kept));
        return new LinearisedCurve(
            points =>
            {
                var uncut = At(points);
                return new ModelCurve(
                    Array.ConvertAll(uncut.Density, g => Math.Max(g - shift, 0)),
                    LogLinear.Centre(uncut.Gradient, drift)
                );
            },
            Loadings
        );
    }
}
