using CounterfactualDensity.Models;

namespace CounterfactualDensity.Projection;

/// <summary>
/// How a projection moves with the feature means theta. It solves m(beta, theta) = 0, so d beta = -H^-1 dm, and its
/// covariance is the sandwich H^-1 Cov(m) H^-1. Theta enters m through d and through the pilot:
/// dm = integral of dg (F_pq dd + F_ppq (d - p) dp). The second term is the pilot's noise, zero under L2 and KL.
/// </summary>
internal static class Sandwich
{
    /// <summary>d parameters / d theta: [parameters][Features], or null if the solution is not a strict minimum.</summary>
    public static double[][]? Jacobian(ArmDensity arm, Projector projector, Solution solution)
    {
        if (projector.ClosedForm is { } series) return Array.ConvertAll(series.Basis, row => arm.Part.Gradient(row));
        var expansion = solution.Objective.At(solution.Parameters);
        if (!double.IsFinite(expansion.Value) || Matrix.Cholesky(expansion.Hessian()) is not { } factor) return null;

        var (curve, target) = (projector.Family.Evaluate(solution.Parameters), arm.Target);
        var (direct, throughPilot) = (new double[curve.Density.Length], new double[curve.Density.Length]);
        for (var node = 0; node < direct.Length; node++)
        {
            var terms = solution.Objective.Distance.At(target.Pilot[node], curve.Density[node]);
            (direct[node], throughPilot[node]) = (-terms.PQ, -terms.PPQ * (target.Signed[node] - target.Pilot[node]));
        }

        return Array.ConvertAll(Matrix.Product(Matrix.Inverse(factor), curve.Gradient), row =>
        {
            var gradient = arm.Part.Gradient(Matrix.Times(row, direct));
            Matrix.AddScaled(gradient, 1, arm.Pilot.Gradient(Matrix.Times(row, throughPilot)));
            return gradient;
        });
    }
}
