namespace CounterfactualDensity.Numerics;

/// <summary>
/// Normal vectors whose second moments are matched exactly (Barraquand 1995). Used with both signs, as antithetic
/// pairs, they give the mean of a quadratic function and the variance of a linear one without simulation error, so few
/// are needed.
/// </summary>
internal static class NormalDraws
{
    private const double LeastNewShare = 1e-7;

    // Enough for so few vectors. An unsteady fit amplifies rounding in its draws, so another pass would move intervals.
    private const int PassesAlongDirections = 1;

    /// <summary>
    /// Vectors whose mean square is the covariance: [draws][size]. There are at least as many as its rank.
    /// </summary>
    public static double[][] WithCovariance(double[][] covariance, int leastDraws, RandomStream random)
    {
        var factor = Cholesky.PivotedColumns(covariance);
        var count = Math.Max(leastDraws, factor.Length);
        double[][] scores;
        do
        {
            scores = Matched(Independent(factor.Length, count, random), passes: 2);
        } while (scores.Length < factor.Length);

        var draws = Matrix.Zero(count, covariance.Length);
        for (var draw = 0; draw < count; draw++)
        {
            for (var column = 0; column < factor.Length; column++)
                VectorMath.AddScaled(draws[draw], scores[column][draw], factor[column]);
        }

        return draws;
    }

    /// <summary>
    /// Standard normal vectors, [draws][size], that are matched only within the span of some directions. That takes as
    /// many draws as there are directions, which may be far fewer than the size.
    /// </summary>
    public static double[][] MatchedAlong(IEnumerable<double[]> directions, int draws, int size, RandomStream random)
    {
        var normals = Independent(draws, size, random);
        var axes = Orthonormal(directions, PassesAlongDirections);
        var scores = Array.ConvertAll(axes, axis => Matrix.Apply(normals, axis));
        var matched = Matched(scores, PassesAlongDirections);
        for (var draw = 0; draw < draws; draw++)
        {
            for (var axis = 0; axis < matched.Length; axis++)
                VectorMath.AddScaled(normals[draw], matched[axis][draw] - scores[axis][draw], axes[axis]);
        }

        return normals;
    }

    private static double[][] Independent(int rows, int columns, RandomStream random)
    {
        var normals = Matrix.Zero(rows, columns);
        foreach (var row in normals)
        {
            for (var column = 0; column < columns; column++)
                row[column] = random.NextNormal();
        }

        return normals;
    }

    // Variables, [variables][draws], adjusted until each has mean square one and each pair has mean product zero.
    private static double[][] Matched(double[][] variables, int passes) =>
        Array.ConvertAll(Orthonormal(variables, passes), unit => VectorMath.Scaled(Math.Sqrt(unit.Length), unit));

    private static double[][] Orthonormal(IEnumerable<double[]> vectors, int passes)
    {
        var basis = new OrthonormalSet(passes: passes);
        foreach (var vector in vectors)
            basis.Add(vector, LeastNewShare);
        return [.. basis.Vectors];
    }
}
