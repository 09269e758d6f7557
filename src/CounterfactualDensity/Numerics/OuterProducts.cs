using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CounterfactualDensity.Numerics;

/// <summary>The arithmetic of the influence pass. Nothing here allocates.</summary>
internal static class OuterProducts
{
    private const int TileRows = 4;

    private static int TileColumns => 3 * Vector<double>.Count;

    /// <summary>The place in a packed lower triangle of an entry with column &lt;= row.</summary>
    public static int Index(int row, int column) => row * (row + 1) / 2 + column;

    /// <summary>The length to which vectors of this size are padded, with zeros, for <see cref="Add"/>.</summary>
    public static int Stride(int size) => (size + TileRows + TileColumns) / 8 * 8 + 8;

    /// <summary>
    /// Adds the sum of v v' over a batch of vectors to a packed lower triangle. A tile of 4 rows by 3 machine vectors
    /// stays in registers while the batch streams past, so each load feeds several multiplications.
    /// </summary>
    /// <param name="vectors">[vector * Stride(size) + entry].</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(ReadOnlySpan<double> vectors, int size, Span<double> triangle)
    {
        var stride = Stride(size);
        Span<double> tile = stackalloc double[TileRows * TileColumns];
        for (var left = 0; left < size; left += TileColumns)
        {
            for (var top = left / TileRows * TileRows; top < size; top += TileRows)
            {
                Tile(
                    ref MemoryMarshal.GetReference(vectors),
                    (nuint)(vectors.Length / stride * stride),
                    (nuint)stride,
                    (nuint)top,
                    (nuint)left,
                    ref tile[0]
                );
                for (var row = Math.Max(top, left); row < Math.Min(top + TileRows, size); row++)
                {
                    var count = Math.Min(TileColumns, row - left + 1);
                    VectorMath.AddScaled(
                        triangle.Slice(Index(row, left), count),
                        1,
                        tile.Slice((row - top) * TileColumns, count)
                    );
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Tile(ref double vectors, nuint length, nuint stride, nuint top, nuint left, ref double tile)
    {
        var lanes = (nuint)Vector<double>.Count;

        // Rows a to d of the tile. Only locals stay in registers.
        var a0 = Vector<double>.Zero;
        var a1 = Vector<double>.Zero;
        var a2 = Vector<double>.Zero;
        var b0 = Vector<double>.Zero;
        var b1 = Vector<double>.Zero;
        var b2 = Vector<double>.Zero;
        var c0 = Vector<double>.Zero;
        var c1 = Vector<double>.Zero;
        var c2 = Vector<double>.Zero;
        var d0 = Vector<double>.Zero;
        var d1 = Vector<double>.Zero;
        var d2 = Vector<double>.Zero;
        for (nuint start = 0; start < length; start += stride)
        {
            ref var columns = ref Unsafe.Add(ref vectors, start + left);
            ref var rows = ref Unsafe.Add(ref vectors, start + top);
            var x0 = Vector.LoadUnsafe(ref columns);
            var x1 = Vector.LoadUnsafe(ref columns, lanes);
            var x2 = Vector.LoadUnsafe(ref columns, 2 * lanes);
            Accumulate(rows, x0, x1, x2, ref a0, ref a1, ref a2);
            Accumulate(Unsafe.Add(ref rows, 1), x0, x1, x2, ref b0, ref b1, ref b2);
            Accumulate(Unsafe.Add(ref rows, 2), x0, x1, x2, ref c0, ref c1, ref c2);
            Accumulate(Unsafe.Add(ref rows, 3), x0, x1, x2, ref d0, ref d1, ref d2);
        }

        Store(a0, a1, a2, ref tile);
        Store(b0, b1, b2, ref Unsafe.Add(ref tile, 3 * lanes));
        Store(c0, c1, c2, ref Unsafe.Add(ref tile, 6 * lanes));
        Store(d0, d1, d2, ref Unsafe.Add(ref tile, 9 * lanes));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(
        double factor,
        Vector<double> x0,
        Vector<double> x1,
        Vector<double> x2,
        ref Vector<double> sum0,
        ref Vector<double> sum1,
        ref Vector<double> sum2
    )
    {
        var spread = new Vector<double>(factor);
        sum0 = Vector.MultiplyAddEstimate(spread, x0, sum0);
        sum1 = Vector.MultiplyAddEstimate(spread, x1, sum1);
        sum2 = Vector.MultiplyAddEstimate(spread, x2, sum2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector<double> first, Vector<double> second, Vector<double> third, ref double row)
    {
        first.StoreUnsafe(ref row);
        second.StoreUnsafe(ref row, (nuint)Vector<double>.Count);
        third.StoreUnsafe(ref row, (nuint)(2 * Vector<double>.Count));
    }
}
