namespace CounterfactualDensity.Numerics;

/// <summary>
/// A positive definite matrix as L L', with L lower triangular. MathNet's Cholesky slows a run of many models by far
/// more than 5% (docs/performance.md). It also throws on a matrix that is not positive definite, of which Newton's
/// method meets many, and starts threads of its own on a large one.
/// </summary>
internal sealed class Cholesky
{
    // A pivot that keeps less than this share of its diagonal entry is rounding error.
    private const double LeastPivotShare = 1e-13;

    private Cholesky(double[][] lower) => Lower = lower;

    /// <summary>L: [size][size].</summary>
    public double[][] Lower { get; }

    /// <summary>The decomposition of matrix + shift I, or null if that is not positive definite.</summary>
    public static Cholesky? Of(double[][] matrix, double shift = 0)
    {
        var lower = Matrix.Zero(matrix.Length, matrix.Length);
        for (var row = 0; row < matrix.Length; row++)
        {
            for (var column = 0; column <= row; column++)
            {
                var rest = matrix[row][column] + (row == column ? shift : 0);
                for (var k = 0; k < column; k++)
                    rest -= lower[row][k] * lower[column][k];
                if (column < row)
                    lower[row][column] = rest / lower[column][column];
                else if (rest > LeastPivotShare * Math.Abs(matrix[row][row]) && double.IsFinite(rest))
                    lower[row][row] = Math.Sqrt(rest);
                else
                    return null;
            }
        }

        return new Cholesky(lower);
    }

    /// <summary>
    /// For a matrix that may be singular, the columns of an L with L L' = matrix: [rank][size]. The largest diagonal
    /// entry that is left is the next pivot (Higham 1990). MathNet has no such form.
    /// </summary>
    public static double[][] PivotedColumns(double[][] matrix)
    {
        var left = Matrix.Diagonal(matrix);
        var negligible = Math.Max(1e-9 * left.Max(), 0);
        var columns = new List<double[]>();
        for (var largest = left.Max(); largest > negligible; largest = left.Max())
        {
            var pivot = Array.IndexOf(left, largest);
            double[] rest = [.. matrix[pivot]];
            foreach (var earlier in columns)
                VectorMath.AddScaled(rest, -earlier[pivot], earlier);
            var column = VectorMath.Scaled(1 / Math.Sqrt(largest), rest);
            for (var row = 0; row < left.Length; row++)
                left[row] -= column[row] * column[row];
            left[pivot] = 0;
            columns.Add(column);
        }

        return [.. columns];
    }

    /// <summary>The x with L x = right.</summary>
    public double[] SolveLower(double[] right)
    {
        double[] x = [.. right];
        for (var row = 0; row < x.Length; row++)
        {
            for (var k = 0; k < row; k++)
                x[row] -= Lower[row][k] * x[k];
            x[row] /= Lower[row][row];
        }

        return x;
    }

    /// <summary>The x with L L' x = right.</summary>
    public double[] Solve(double[] right)
    {
        var x = SolveLower(right);
        for (var row = x.Length - 1; row >= 0; row--)
        {
            for (var k = row + 1; k < x.Length; k++)
                x[row] -= Lower[k][row] * x[k];
            x[row] /= Lower[row][row];
        }

        return x;
    }

    /// <summary>The inverse of L L'.</summary>
    public double[][] Inverse() => Array.ConvertAll(Matrix.Identity(Lower.Length), Solve);
}
