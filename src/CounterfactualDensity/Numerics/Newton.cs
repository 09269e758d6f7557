namespace CounterfactualDensity.Numerics;

/// <summary>
/// A function's value at a point, infinite outside its domain. The derivatives are computed on demand.
/// </summary>
internal sealed record Expansion(double Value, Func<double[]> Gradient, Func<double[][]> Hessian)
{
    public static Expansion Outside { get; } = new(double.PositiveInfinity, () => [], () => []);
}

/// <param name="Converged">
/// Whether <paramref name="Point"/> is a strict local minimum. If not, it is the last point reached.
/// </param>
internal sealed record Minimum(double[] Point, double Value, bool Converged);

/// <param name="Tolerance">
/// The search ends with one last Newton step when that step promises a smaller gain than this.
/// </param>
internal sealed record StoppingRule(double Tolerance, int Steps)
{
    public static StoppingRule Full { get; } = new(1e-12, 200);

    /// <summary>For fits of which only the broad result matters: starts, folds and bootstrap samples.</summary>
    public static StoppingRule Quick { get; } = new(1e-5, 40);
}

/// <summary>
/// Newton's method with a line search, for small smooth functions that need not be convex or bounded below.
/// </summary>
internal static class Newton
{
    // Short steps keep the search in the basin where it began.
    private const double LongestStep = 1;

    // A function that flattens out toward infinity promises small gains too, but only over long steps.
    private const double LongestLastStep = 0.02;

    public static Minimum Minimise(Func<double[], Expansion> function, double[] start, StoppingRule stopping)
    {
        var point = start;
        var here = function(start);
        var reach = LongestStep;
        for (var step = 0; step < stopping.Steps && double.IsFinite(here.Value); step++)
        {
            var gradient = here.Gradient();
            if (Direction(here.Hessian(), gradient) is not var (direction, convex))
                break;
            var descent = VectorMath.Dot(gradient, direction);
            var length = Math.Sqrt(VectorMath.Dot(direction, direction));
            if (convex && descent < stopping.Tolerance && length < LongestLastStep)
                return LastStep(function, point, here.Value, direction);
            if (descent < StoppingRule.Full.Tolerance)
                break;

            // Backtracking until the gain is a share of the promised one (Armijo 1966).
            var fraction = Math.Min(1, reach / length);
            for (; ; fraction /= 2)
            {
                if (!(fraction * length > 1e-13))
                    return new Minimum(point, here.Value, false);
                var trial = Moved(point, direction, fraction);
                var there = function(trial);
                if (!(there.Value <= here.Value - 1e-4 * fraction * descent))
                    continue;
                point = trial;
                here = there;
                break;
            }

            reach = fraction < 1 ? Math.Min(LongestStep, 4 * fraction * length) : LongestStep;
        }

        return new Minimum(point, here.Value, false);
    }

    private static Minimum LastStep(
        Func<double[], Expansion> function,
        double[] point,
        double value,
        double[] direction
    )
    {
        var last = Moved(point, direction, 1);
        var lastValue = function(last).Value;
        return lastValue <= value + StoppingRule.Full.Tolerance
            ? new Minimum(last, lastValue, true)
            : new Minimum(point, value, true);
    }

    private static double[] Moved(double[] point, double[] direction, double fraction)
    {
        var moved = (double[])point.Clone();
        VectorMath.AddScaled(moved, -fraction, direction);
        return moved;
    }

    // H^-1 gradient, with H shifted until it is safely positive definite if it is not.
    private static (double[] Direction, bool Convex)? Direction(double[][] hessian, double[] gradient)
    {
        if (Cholesky.Of(hessian) is { } factor)
            return (factor.Solve(gradient), true);
        for (var shift = 1e-4; shift < 1e30; shift *= 4)
        {
            if (Cholesky.Of(hessian, shift) is not null && Cholesky.Of(hessian, 2 * shift) is { } shifted)
                return (shifted.Solve(gradient), false);
        }

        return null;
    }
}
