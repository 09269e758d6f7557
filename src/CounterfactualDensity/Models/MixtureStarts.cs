namespace CounterfactualDensity.Models;

/// <summary>
/// Deterministic starts for a <see cref="GaussianMixture"/>, whose distances have several local minima.
/// </summary>
internal static class MixtureStarts
{
    /// <param name="masses">The probability at each of the rising <paramref name="points"/>.</param>
    public static IReadOnlyList<double[]> For(int components, double[] points, double[] masses)
    {
        var whole = Slice(points, masses, 0, 1);
        if (components == 1)
            return [Parameters([whole])];
        var background = new Segment(0.2, whole.Mean, Math.Max(2 * whole.Deviation, 0.3));
        return
        [
            Parameters(Slices(components, share => share)),
            Parameters(Slices(components, share => share * share)),
            Parameters(Slices(components, share => 1 - (1 - share) * (1 - share))),
            Parameters([
                .. Slices(components - 1, share => share)
                    .Select(part => part with { Weight = 0.8 * part.Weight, Deviation = 0.6 * part.Deviation }),
                background,
            ]),
        ];

        Segment[] Slices(int count, Func<double, double> cut) =>
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(j => Slice(points, masses, cut((double)j / count), cut((j + 1.0) / count))),
            ];
    }

    // The weight, mean and standard deviation of the part between two quantiles.
    private static Segment Slice(double[] points, double[] masses, double from, double to)
    {
        var below = 0.0;
        var first = 0.0;
        var second = 0.0;
        for (var point = 0; point < points.Length; point++)
        {
            var inside = Math.Max(0, Math.Min(to, below + masses[point]) - Math.Max(from, below)) / (to - from);
            first += inside * points[point];
            second += inside * points[point] * points[point];
            below += masses[point];
        }

        return new Segment(to - from, first, Math.Sqrt(Math.Max(second - first * first, 1e-4)));
    }

    private static double[] Parameters(Segment[] parts) =>
        [
            .. parts
                .SelectMany(part =>
                    new[] { part.Mean, Math.Log(part.Deviation), Math.Log(part.Weight / parts[^1].Weight) }
                )
                .SkipLast(1),
        ];

    private sealed record Segment(double Weight, double Mean, double Deviation);
}
