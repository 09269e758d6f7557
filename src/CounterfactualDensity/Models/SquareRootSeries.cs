using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Models;

/// <summary>
/// sqrt(g) = beta_0 + beta . b on the unit sphere beta_0^2 + |beta|^2 = 1. The parameters are gamma = beta / beta_0,
/// which are free: g = s^2 / N with s = 1 + gamma . b and N = 1 + |gamma|^2. Users see beta.
/// </summary>
internal sealed class SquareRootSeries(ModelSpec model, BasisTable nodes, double[] weights)
    : DensityFamily(nodes, weights)
{
    public override bool ReachesZero => true;

    public override ModelCurve Evaluate(double[] parameters, BasisTable at)
    {
        var basis = at.Rows(model.Basis, model.Size);
        var norm = 1 + VectorMath.Dot(parameters, parameters);
        var root = Matrix.Combine(parameters, basis);
        VectorMath.Rescale(root, 1, shift: 1);
        var crossesZero = Array.Exists(root, value => value <= 0);

        var scaledRoot = VectorMath.Scaled(2 / norm, root);
        var density = VectorMath.Scaled(0.5, VectorMath.Times(root, scaledRoot));
        var gradient = Array.ConvertAll(basis, row => VectorMath.Times(row, scaledRoot));
        for (var j = 0; j < gradient.Length; j++)
            VectorMath.AddScaled(gradient[j], -2 * parameters[j] / norm, density);
        return new ModelCurve(density, gradient, Curvature, crossesZero);

        // d2g / dj dk = 2 (b_j b_k - 1(j = k) g - gamma_j dg / dk - gamma_k dg / dj) / N.
        double[][] Curvature(double[] r)
        {
            var sum = Matrix.Gram(basis, r);
            var level = VectorMath.Dot(r, density);
            var slopes = Matrix.Apply(gradient, r);
            for (var j = 0; j < sum.Length; j++)
            {
                for (var k = 0; k < sum.Length; k++)
                {
                    var diagonal = j == k ? level : 0;
                    var net = sum[j][k] - diagonal - parameters[j] * slopes[k] - parameters[k] * slopes[j];
                    sum[j][k] = 2 * net / norm;
                }
            }

            return sum;
        }
    }

    // The Hellinger projection, where it is positive: beta is proportional to the integral of b sqrt(p).
    public override IReadOnlyList<double[]> Starts(double[] density)
    {
        var root = Array.ConvertAll(density, Math.Sqrt);
        var moments = Matrix.Apply(Nodes.Rows(model.Basis, model.Size), VectorMath.Times(root, Weights));
        return [ShrinkUntilPositive(VectorMath.Scaled(1 / VectorMath.Dot(root, Weights), moments))];
    }

    public override ReportedCoefficients Report(double[] parameters)
    {
        var constant = 1 / Math.Sqrt(1 + VectorMath.Dot(parameters, parameters));
        var beta = VectorMath.Scaled(constant, parameters);
        var jacobian = Matrix.Identity(beta.Length);
        for (var j = 0; j < beta.Length; j++)
        {
            VectorMath.AddScaled(jacobian[j], -beta[j], beta);
            jacobian[j] = VectorMath.Scaled(constant, jacobian[j]);
        }

        return new ReportedCoefficients(beta, jacobian);
    }
}
