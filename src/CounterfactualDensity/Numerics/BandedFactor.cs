using System.Runtime.CompilerServices;

namespace CounterfactualDensity.Numerics;

/// <summary>
/// H = the sum of w x x' over some <see cref="LocalRow"/>s, held as R' D R with R unit upper triangular. Rows are
/// rotated in (Gentleman 1973) and H is never formed, since a stiff penalty would round the data's part of it away.
/// </summary>
internal sealed class BandedFactor(int size)
{
    private const int Width = LocalRow.Width;

    // Anything less is what rounding left of a row, and its inverse would overflow.
    private const double LeastPivot = 1e-200;

    // For each row of R, its entry of D and then its three entries right of the diagonal.
    private readonly double[] _rows = new double[Width * (size + LocalRow.Padding)];

    public void Clear() => Array.Clear(_rows);

    /// <summary>Rows must come in the order of their first entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(LocalRow row, double weight)
    {
        var lead = row.Entries[0];
        var second = row.Entries[1];
        var third = row.Entries[2];
        var fourth = row.Entries[3];
        for (var index = row.First; index < row.First + Width && weight > 0; index++)
        {
            var own = _rows.AsSpan(Width * index, Width);
            var pivot = own[0] + weight * lead * lead;
            var inverse = pivot > LeastPivot ? 1 / pivot : 0;
            var kept = pivot > LeastPivot ? own[0] * inverse : 1;
            var taken = weight * lead * inverse;
            var nextLead = second - lead * own[1];
            var nextSecond = third - lead * own[2];
            var nextThird = fourth - lead * own[3];
            own[0] = pivot;
            own[1] = kept * own[1] + taken * second;
            own[2] = kept * own[2] + taken * third;
            own[3] = kept * own[3] + taken * fourth;
            weight *= kept;
            lead = nextLead;
            second = nextSecond;
            third = nextThird;
            fourth = 0;
        }
    }

    /// <summary>Of H.</summary>
    public double LogDeterminant()
    {
        var sum = 0.0;
        for (var index = 0; index < size; index++)
            sum += Math.Log(_rows[Width * index]);
        return sum;
    }

    /// <summary>Replaces a padded vector x by H^-1 x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] x)
    {
        for (var index = 0; index < size; index++)
        {
            var own = _rows.AsSpan(Width * index, Width);
            x[index + 1] -= own[1] * x[index];
            x[index + 2] -= own[2] * x[index];
            x[index + 3] -= own[3] * x[index];
            x[index] /= own[0];
        }

        for (var index = size - 1; index >= 0; index--)
        {
            var own = _rows.AsSpan(Width * index, Width);
            x[index] -= own[3] * x[index + 3] + own[2] * x[index + 2] + own[1] * x[index + 1];
        }
    }

    /// <summary>
    /// x' H^-1 x for each row, which must come in the order of their first entries. The recursion of Takahashi, Fagan
    /// and Chen (1973) gives the block of the inverse that a row meets, from the last block up.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Variances(LocalRow[] rows, double[] variances)
    {
        // The block of the inverse at the next three indices, named by their offsets.
        var v11 = 0.0;
        var v12 = 0.0;
        var v13 = 0.0;
        var v22 = 0.0;
        var v23 = 0.0;
        var v33 = 0.0;
        var row = rows.Length - 1;
        for (var index = size - 1; index >= 0; index--)
        {
            var own = _rows.AsSpan(Width * index, Width);
            for (; row >= 0 && rows[row].First == index; row--)
            {
                var x = rows[row].Entries;
                var a = x[1] - x[0] * own[1];
                var b = x[2] - x[0] * own[2];
                var c = x[3] - x[0] * own[3];
                var squares = a * a * v11 + b * b * v22 + c * c * v33;
                variances[row] = x[0] * x[0] / own[0] + squares + 2 * (a * b * v12 + a * c * v13 + b * c * v23);
            }

            var v01 = -(own[1] * v11 + own[2] * v12 + own[3] * v13);
            var v02 = -(own[1] * v12 + own[2] * v22 + own[3] * v23);
            var v03 = -(own[1] * v13 + own[2] * v23 + own[3] * v33);
            v33 = v22;
            v23 = v12;
            v22 = v11;
            v13 = v02;
            v12 = v01;
            v11 = 1 / own[0] - (own[1] * v01 + own[2] * v02 + own[3] * v03);
        }
    }
}
