using CounterfactualDensity.Models;

namespace CounterfactualDensity.Projection;

/// <summary>A function's value at a point, infinite outside its domain. The derivatives are computed on demand.</summary>
internal sealed record Expansion(double Value, Func<double[]> Gradient, Func<double[][]> Hessian)
{
    public static Expansion Outside { get; } = new(double.PositiveInfinity, () => [], () => []);
}

/// <param name="Converged">Whether <paramref name="Point"/> is a strict local minimum. If not, it is the last point reached.</param>
internal sealed record Minimum(double[] Point, double Value, bool Converged);

/// <summary>Newton's method with a line search, for small smooth functions that need not be convex or bounded below.</summary>
internal static class Newton
{
    private const int MaximumSteps = 150;
    private const double Tolerance = 1e-12;

    // Short steps keep the search in the basin where it began.
    private const double LongestStep = 1;

    public static Minimum Minimise(Func<double[], Expansion> function, double[] start)
    {
        var (point, here) = (start, function(start));
        var reach = LongestStep;
        for (var step = 0; step < MaximumSteps && double.IsFinite(here.Value); step++)
        {
            var gradient = here.Gradient();
            if (Direction(here.Hessian(), gradient) is not var (direction, convex)) break;
            var (descent, length) = (Matrix.Dot(gradient, direction), Math.Sqrt(Matrix.Dot(direction, direction)));
            if (descent < Tolerance * (1 + Math.Abs(here.Value)))
            {
                var settled = convex && length < 1e-2;
                return new Minimum(settled && length < 1e-5 ? Moved(point, direction, 1) : point, here.Value, settled);
            }

            var fraction = Math.Min(1, reach / length);
            for (; ; fraction /= 2)
            {
                if (!(fraction * length > 1e-13)) return new Minimum(point, here.Value, false);
                var trial = Moved(point, direction, fraction);
                var there = function(trial);
                if (!(there.Value <= here.Value - 1e-4 * fraction * descent)) continue;
                (point, here) = (trial, there);
                break;
            }

            reach = fraction < 1 ? Math.Min(LongestStep, 4 * fraction * length) : LongestStep;
        }

        return new Minimum(point, here.Value, false);
    }

    private static double[] Moved(double[] point, double[] direction, double fraction)
    {
        var moved = (double[])point.Clone();
        Matrix.AddScaled(moved, -fraction, direction);
        return moved;
    }

    // H^-1 gradient, with H shifted until it is safely positive definite if it is not.
    private static (double[] Direction, bool Convex)? Direction(double[][] hessian, double[] gradient)
    {
        if (Matrix.Cholesky(hessian) is { } factor) return (Matrix.Solve(factor, gradient), true);
        for (var shift = 1e-4; shift < 1e30; shift *= 4)
        {
            if (Matrix.Cholesky(hessian, shift) is not null && Matrix.Cholesky(hessian, 2 * shift) is { } shifted) return (Matrix.Solve(shifted, gradient), false);
        }

        return null;
    }
}
