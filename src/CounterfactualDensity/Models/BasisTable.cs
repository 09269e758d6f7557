using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Models;

/// <summary>
/// Points of [0, 1] with the basis functions' values there. Each basis is orthonormal, and orthogonal to the constant.
/// </summary>
internal sealed class BasisTable(double[] points)
{
    private readonly double[][]?[] _rows = new double[][]?[2];

    public double[] Points => points;

    /// <summary>b_1 to b_size at the points: [size][points]. The rows are shared, and must not be changed.</summary>
    public double[][] Rows(BasisKind basis, int size)
    {
        // Threads may race to extend the table, and all of them compute the same values.
        var rows = Volatile.Read(ref _rows[(int)basis]);
        if (rows is null || rows.Length < size)
        {
            rows = Tabulate(basis, Math.Max(size, 2 * (rows?.Length ?? 0)));
            Volatile.Write(ref _rows[(int)basis], rows);
        }

        return rows[..size];
    }

    // sqrt(2) cos(pi j u) and sqrt(2 j + 1) P_j(2 u - 1), each by its three-term recurrence.
    private double[][] Tabulate(BasisKind basis, int size)
    {
        var rows = Matrix.Zero(size, points.Length);
        var cosine = basis == BasisKind.Cosine;
        for (var point = 0; point < points.Length; point++)
        {
            var x = cosine ? double.CosPi(points[point]) : 2 * points[point] - 1;
            var previous = 1.0;
            var current = x;
            for (var j = 1; j <= size; j++)
            {
                rows[j - 1][point] = Math.Sqrt(cosine ? 2 : 2 * j + 1) * current;
                var next = cosine ? 2 * x * current - previous : ((2 * j + 1) * x * current - j * previous) / (j + 1);
                previous = current;
                current = next;
            }
        }

        return rows;
    }
}
