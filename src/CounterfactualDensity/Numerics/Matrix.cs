namespace CounterfactualDensity.Numerics;

/// <summary>
/// Algebra on the small matrices of a model, held as arrays of rows. Starting MathNet's linear algebra takes longer
/// than fitting every default candidate.
/// </summary>
internal static class Matrix
{
    public static double[][] Zero(int rows, int columns)
    {
        var matrix = new double[rows][];
        for (var row = 0; row < rows; row++)
            matrix[row] = new double[columns];
        return matrix;
    }

    public static double[][] Identity(int size)
    {
        var matrix = Zero(size, size);
        for (var row = 0; row < size; row++)
            matrix[row][row] = 1;
        return matrix;
    }

    public static double[][] Transpose(double[][] matrix)
    {
        var transposed = Zero(matrix[0].Length, matrix.Length);
        for (var row = 0; row < matrix.Length; row++)
        {
            for (var column = 0; column < transposed.Length; column++)
                transposed[column][row] = matrix[row][column];
        }

        return transposed;
    }

    /// <summary>Each row's dot product with a vector.</summary>
    public static double[] Apply(double[][] rows, double[] vector)
    {
        var result = new double[rows.Length];
        for (var row = 0; row < rows.Length; row++)
            result[row] = VectorMath.Dot(rows[row], vector);
        return result;
    }

    /// <summary>The sum of factors[j] * rows[j].</summary>
    public static double[] Combine(double[] factors, double[][] rows)
    {
        var sum = new double[rows[0].Length];
        for (var row = 0; row < rows.Length; row++)
            VectorMath.AddScaled(sum, factors[row], rows[row]);
        return sum;
    }

    public static double[][] Product(double[][] left, double[][] right) =>
        Array.ConvertAll(left, row => Combine(row, right));

    /// <summary>G[j][k] = sum over n of weights[n] rows[j][n] rows[k][n].</summary>
    public static double[][] Gram(double[][] rows, double[] weights)
    {
        var gram = Zero(rows.Length, rows.Length);
        var weighted = weights.Length <= 1024 ? stackalloc double[weights.Length] : new double[weights.Length];
        for (var j = 0; j < rows.Length; j++)
        {
            VectorMath.Multiply(rows[j], weights, weighted);
            for (var k = 0; k <= j; k++)
                gram[k][j] = gram[j][k] = VectorMath.Dot(weighted, rows[k]);
        }

        return gram;
    }

    /// <summary>The lower triangle L with L L' = matrix + shift I, or null if that is not positive definite.</summary>
    public static double[][]? Cholesky(double[][] matrix, double shift = 0)
    {
        var lower = Zero(matrix.Length, matrix.Length);
        for (var row = 0; row < matrix.Length; row++)
        {
            for (var column = 0; column <= row; column++)
            {
                var rest = matrix[row][column] + (row == column ? shift : 0);
                for (var k = 0; k < column; k++)
                    rest -= lower[row][k] * lower[column][k];
                if (column < row)
                    lower[row][column] = rest / lower[column][column];
                else if (rest > 1e-13 * Math.Abs(matrix[row][row]) && double.IsFinite(rest))
                    lower[row][row] = Math.Sqrt(rest);
                else
                    return null;
            }
        }

        return lower;
    }

    /// <summary>The x with L x = right, for L from <see cref="Cholesky"/>.</summary>
    public static double[] SolveLower(double[][] lower, double[] right)
    {
        var x = (double[])right.Clone();
        for (var row = 0; row < x.Length; row++)
        {
            for (var k = 0; k < row; k++)
                x[row] -= lower[row][k] * x[k];
            x[row] /= lower[row][row];
        }

        return x;
    }

    /// <summary>The x with L L' x = right.</summary>
    public static double[] Solve(double[][] lower, double[] right)
    {
        var x = SolveLower(lower, right);
        for (var row = x.Length - 1; row >= 0; row--)
        {
            for (var k = row + 1; k < x.Length; k++)
                x[row] -= lower[k][row] * x[k];
            x[row] /= lower[row][row];
        }

        return x;
    }

    /// <summary>The inverse of L L', for L from <see cref="Cholesky"/>.</summary>
    public static double[][] Inverse(double[][] lower) =>
        Array.ConvertAll(Identity(lower.Length), unit => Solve(lower, unit));
}
