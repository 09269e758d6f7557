namespace CounterfactualDensity.Numerics;

/// <summary>Algebra on the small matrices of a model, held as arrays of rows.</summary>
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

    public static double[] Diagonal(double[][] matrix) => [.. matrix.Select((row, index) => row[index])];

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
            {
                gram[j][k] = VectorMath.Dot(weighted, rows[k]);
                gram[k][j] = gram[j][k];
            }
        }

        return gram;
    }
}
