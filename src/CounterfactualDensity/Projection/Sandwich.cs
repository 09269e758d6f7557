using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Projection;

/// <summary>
/// How a projection moves with the feature means theta. It solves m(beta, theta) = 0, and dm = integral of gamma dd
/// with the paper's gamma = F_pq dg. So d beta = -H^-1 dm, and the covariance is the sandwich H^-1 Cov(gamma) H^-1 / n
/// (Huber 1967).
/// </summary>
internal static class Sandwich
{
    /// <summary>
    /// d parameters / d theta with the pilot held fixed: [parameters][Features]. Null if the solution is not a strict
    /// minimum.
    /// </summary>
    public static double[][]? Jacobian(ArmDensity arm, Projector projector, Solution solution)
    {
        if (projector.ClosedForm is { } series)
            return Array.ConvertAll(series.Basis, row => arm.Part.Gradient(row));
        var expansion = solution.Objective.At(solution.Parameters);
        if (!double.IsFinite(expansion.Value) || Cholesky.Of(expansion.Hessian()) is not { } factor)
            return null;

        var curve = projector.Family.Evaluate(solution.Parameters);
        var objective = solution.Objective;
        var crossDerivatives = new double[curve.Density.Length];
        for (var node = 0; node < crossDerivatives.Length; node++)
            crossDerivatives[node] = -objective.Distance.At(objective.Target.Pilot[node], curve.Density[node]).PQ;
        return Array.ConvertAll(Matrix.Product(factor.Inverse(), curve.Gradient), row =>
            arm.Part.Gradient(VectorMath.Times(row, crossDerivatives))
        );
    }
}
