using System.Diagnostics;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Benchmarks.Sections;

/// <summary>The hot loops on one core, each beside a bare loop that does only the operation which limits it.</summary>
internal static class Kernels
{
    private const int Rows = 8192;
    private const int Leaves = 4096;
    private const int LeafWidth = 144;

    public static void Run(Bench bench)
    {
        var random = new RandomStream(1, "kernels");
        var trials = bench.Smoke ? 100 : 1000;
        bench.Results.Tables["kernels"] =
        [
            ["Kernel", "Unit, in billions a second", "Measured", "Limit", "Share", "The limit's loop"],
            Line(
                "Outer products",
                "floating-point operations",
                OuterProduct(random),
                MultiplyAdds(),
                "multiply-adds in registers"
            ),
            Line(
                "Split histograms",
                "rows",
                Histogram(random),
                VectorUpdates(),
                "vector additions to memory, in order"
            ),
            Line("Leaf sums", "bytes", LeafSums(random), Reads(), "vector sums over the same table, in order"),
            Line(
                "Tree descent",
                "rows times splits",
                Descent(random),
                Selections(),
                "compares and selects of bytes in memory"
            ),
        ];

        string[] Line(
            string kernel,
            string unit,
            (double Work, Action Once) measured,
            (double Work, Action Once) limit,
            string loop
        )
        {
            var rate = Rate(measured, trials);
            var most = Rate(limit, trials);
            return [kernel, unit, $"{rate:G3}", $"{most:G3}", $"{100 * rate / most:0}%", loop];
        }
    }

    // The best of many short trials, since a trial can only be slowed by whatever else the machine does.
    private static double Rate((double Work, Action Once) loop, int trials) =>
        Enumerable
            .Range(0, trials)
            .Max(_ =>
            {
                var clock = Stopwatch.StartNew();
                var runs = 0;
                for (; clock.Elapsed.TotalMilliseconds < 1; runs++)
                    loop.Once();
                return runs * loop.Work / clock.Elapsed.TotalSeconds / 1e9;
            });

    // Two arms of 64 cells, as in a default analysis.
    private static (double, Action) OuterProduct(RandomStream random)
    {
        const int Size = 262,
            Batch = 128;
        double[] vectors =
        [
            .. Enumerable.Range(0, Batch * OuterProducts.Stride(Size)).Select(_ => random.NextNormal()),
        ];
        var triangle = new double[OuterProducts.Index(Size, 0)];
        return (2.0 * Batch * triangle.Length, () => OuterProducts.Add(vectors, Size, triangle));
    }

    private static (double, Action) MultiplyAdds()
    {
        var sink = new Vector<double>[] { new(0.5) };
        return (2.0 * 10 * Vector<double>.Count * Rows, Once);

        void Once()
        {
            var half = sink[0];
            Vector<double> a = half,
                b = a + half,
                c = b + half,
                d = c + half,
                e = d + half,
                f = e + half,
                g = f + half,
                h = g + half,
                i = h + half,
                j = i + half;
            for (var step = 0; step < Rows; step++)
            {
                a = Step(a, half);
                b = Step(b, half);
                c = Step(c, half);
                d = Step(d, half);
                e = Step(e, half);
                f = Step(f, half);
                g = Step(g, half);
                h = Step(h, half);
                i = Step(i, half);
                j = Step(j, half);
            }

            sink[0] = Vector.Min(half, a + b + c + d + e + f + g + h + i + j);
        }

        static Vector<double> Step(Vector<double> sum, Vector<double> half) =>
            Vector.MultiplyAddEstimate(half, half, sum);
    }

    private static (double, Action) Histogram(RandomStream random)
    {
        byte[] codes = [.. Enumerable.Range(0, Rows).Select(_ => (byte)random.NextIndex(ForestColumn.CodeCount))];
        var rows = Gather.Where(Rows, _ => random.NextUniform() < 0.5);
        var statistics = Enumerable.Repeat(Vector256<float>.One, Rows).ToArray();
        var histogram = new Vector256<float>[ForestColumn.CodeCount];
        return (rows.Length, () => SplitSearch.Accumulate(codes, rows, statistics, histogram));
    }

    private static (double, Action) VectorUpdates()
    {
        var bins = new Vector256<float>[256];
        return (Rows, Once);

        void Once()
        {
            for (var pass = 0; pass < Rows / bins.Length; pass++)
            {
                foreach (ref var bin in bins.AsSpan())
                    bin += Vector256<float>.One;
            }
        }
    }

    private static (double, Action) LeafSums(RandomStream random)
    {
        var table = LeafTable();
        var sum = new float[LeafWidth];
        int[][] rows =
        [
            .. Enumerable
                .Range(0, 256)
                .Select(_ => Enumerable.Range(0, 100).Select(_ => random.NextIndex(Leaves)).ToArray()),
        ];
        return (sizeof(float) * LeafWidth * rows.Sum(leaves => leaves.Length), () =>
            Array.ForEach(rows, leaves => LawForest.SumRows(table, leaves, sum))
        );
    }

    private static (double, Action) Reads()
    {
        var table = LeafTable();
        return (sizeof(float) * table.Length, () => table[0] = Math.Min(1, TensorPrimitives.Sum(table)));
    }

    // An array that was never written is one shared page of zeros, which would always be in cache.
    private static float[] LeafTable() => [.. Enumerable.Repeat(1f, Leaves * LeafWidth)];

    private static (double, Action) Descent(RandomStream random)
    {
        const int Columns = 20;
        const int Splits = 127;
        TreeNode[] nodes =
        [
            .. Enumerable
                .Range(0, 2 * Splits + 1)
                .Select(node =>
                    node < Splits
                        ? new TreeNode(random.NextBits(), random.NextIndex(Columns), 2 * node + 1)
                        : new TreeNode(0, 0, node)
                ),
        ];
        byte[] block =
        [
            .. Enumerable
                .Range(0, Columns * TreeWalk.BlockRows)
                .Select(_ => (byte)random.NextIndex(ForestColumn.CodeCount)),
        ];
        var walk = new TreeWalk(nodes);
        var leaves = new byte[TreeWalk.BlockRows];
        return (Splits * leaves.Length, () => walk.Descend(block, leaves.Length, leaves));
    }

    private static (double, Action) Selections()
    {
        const int Passes = 128;
        var places = new byte[TreeWalk.BlockRows];
        return (Passes * places.Length, Once);

        void Once()
        {
            for (var pass = 0; pass < Passes; pass++)
            {
                var own = Vector256.Create((byte)pass);
                foreach (ref var here in MemoryMarshal.Cast<byte, Vector256<byte>>(places.AsSpan()))
                    here = Vector256.ConditionalSelect(Vector256.Equals(here, own), ~own, here);
            }
        }
    }
}
