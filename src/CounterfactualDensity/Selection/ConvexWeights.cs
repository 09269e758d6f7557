using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Selection;

/// <summary>
/// Minimises a smooth function over weights that are non-negative and add up to one. Unused weights are exactly zero.
/// </summary>
internal static class ConvexWeights
{
    private const int MaximumSteps = 100;
    private const double Tolerance = 1e-12;

    /// <summary>
    /// Starts at the best single weight and only descends, so the result is never worse than that one.
    /// </summary>
    public static double[] Minimise(Func<double[], Expansion> function, int count)
    {
        var weights = Matrix.Identity(count).MinBy(vertex => function(vertex).Value)!;
        var here = function(weights);
        for (var step = 0; step < MaximumSteps; step++)
        {
            var goal = MinimiseQuadratic(weights, here.Gradient(), here.Hessian());
            for (var fraction = 1.0; ; fraction /= 2)
            {
                if (fraction < 1e-4)
                    return weights;
                var trial = Matrix.Combine([1 - fraction, fraction], [weights, goal]);
                var there = function(trial);
                if (!(there.Value < here.Value - Tolerance))
                    continue;
                weights = trial;
                here = there;
                break;
            }
        }

        return weights;
    }

    // Sequential minimal optimisation (Platt 1998) moves weight between two candidates at a time, from the used one
    // with the steepest slope to the one that gains most.
    private static double[] MinimiseQuadratic(double[] start, double[] slopes, double[][] hessian)
    {
        var weights = (double[])start.Clone();
        for (var move = 0; move < 200 * weights.Length; move++)
        {
            var from = -1;
            for (var j = 0; j < weights.Length; j++)
            {
                if (weights[j] > 0 && (from < 0 || slopes[j] > slopes[from]))
                    from = j;
            }

            var to = from;
            var amount = 0.0;
            var gain = 0.0;
            for (var j = 0; j < weights.Length; j++)
            {
                var drop = slopes[from] - slopes[j];
                var curvature = Math.Max(hessian[from][from] - 2 * hessian[from][j] + hessian[j][j], 1e-12);
                if (drop > 1e-10 && drop * drop / curvature > gain)
                {
                    to = j;
                    amount = Math.Min(weights[from], drop / curvature);
                    gain = drop * drop / curvature;
                }
            }

            if (to == from)
                break;
            weights[from] -= amount;
            weights[to] += amount;
            VectorMath.AddScaled(slopes, amount, hessian[to]);
            VectorMath.AddScaled(slopes, -amount, hessian[from]);
        }

        return weights;
    }
}
