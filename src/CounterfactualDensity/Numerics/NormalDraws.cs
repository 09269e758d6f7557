namespace CounterfactualDensity.Numerics;

internal static class NormalDraws
{
    private const int LeastDraws = 128;

    /// <summary>
    /// Normal vectors whose mean square is exactly the covariance: [draws][size]. Used with both signs, they give the mean of a
    /// quadratic function and the variance of a linear one without simulation error, so few are needed.
    /// </summary>
    public static double[][] Matching(double[][] covariance, ulong seed)
    {
        var factor = Factor(covariance);
        var random = new RandomStream(seed);
        var normals = new OrthonormalSet();
        var draws = Matrix.Zero(Math.Max(LeastDraws, factor.Count), covariance.Length);
        while (normals.Vectors.Count < factor.Count)
            normals.Add(Array.ConvertAll(draws, _ => random.NextNormal()));
        for (var draw = 0; draw < draws.Length; draw++)
        {
            for (var column = 0; column < factor.Count; column++)
                VectorMath.AddScaled(
                    draws[draw],
                    normals.Vectors[column][draw] * Math.Sqrt(draws.Length),
                    factor[column]
                );
        }

        return draws;
    }

    // The columns of L with L L' = covariance. Cholesky's method with pivoting, because the covariance is singular.
    private static List<double[]> Factor(double[][] covariance)
    {
        double[] left = [.. covariance.Select((row, index) => row[index])];
        var columns = new List<double[]>();
        var negligible = 1e-9 * left.Max();
        while (left.Max() is var largest && largest > Math.Max(negligible, 0))
        {
            var pivot = Array.IndexOf(left, largest);
            var rest = (double[])covariance[pivot].Clone();
            foreach (var earlier in columns)
                VectorMath.AddScaled(rest, -earlier[pivot], earlier);
            var column = VectorMath.Scaled(1 / Math.Sqrt(largest), rest);
            for (var row = 0; row < left.Length; row++)
                left[row] = row == pivot ? 0 : left[row] - column[row] * column[row];
            columns.Add(column);
        }

        return columns;
    }
}
