using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Summaries;

/// <summary>
/// F(y) = P(Y^a &lt;= y), straight from the doubly robust means and with no model. It is tabulated at knots, with two
/// knots at each jump, and made monotone as the average of its running maximum from the left and its running minimum
/// from the right.
/// </summary>
internal sealed class DistributionFunction
{
    private const int KnotsPerCell = 4;

    private readonly double[] _knots;
    private readonly double[] _heights;
    private readonly double[] _plugInHeights;

    public DistributionFunction(CrossFit fit, int arm)
    {
        Fit = fit;
        Arm = arm;
        CellLayout[] layouts = [.. Enumerable.Range(0, fit.Grid.Cells).Select(cell => new CellLayout(fit.Grid, cell))];
        _knots = Knots(fit.Grid);
        _heights = Heights(fit.Pooled.MeanOf(arm), layouts);
        _plugInHeights = Heights(fit.Pooled.PlugInOf(arm), layouts);
    }

    public CrossFit Fit { get; }

    public int Arm { get; }

    /// <summary>F with its pointwise intervals at each value.</summary>
    public Estimate[] Curve(IReadOnlyList<double> values, double level)
    {
        var critical = Fit.Student(Arm).CriticalValue(level);
        return
        [
            .. values.Select(y =>
                Probabilities.InArm(Fit, Arm, At(y), Fit.StandardError(Gradient(y)), critical).Checked(Fit, Arm)
            ),
        ];
    }

    public double At(double y)
    {
        var next = FirstAbove(_knots, y);
        if (next == 0 || next == _knots.Length)
            return _heights[Math.Max(next - 1, 0)];
        return double.Lerp(
            _heights[next - 1],
            _heights[next],
            (y - _knots[next - 1]) / (_knots[next] - _knots[next - 1])
        );
    }

    /// <summary>d F(y) / d theta: [Size].</summary>
    public double[] Gradient(double y) => Fit.Stack(Arm, OutcomeEvent.AtMost(Fit.Grid, y).Coefficients);

    /// <summary>The least y with F(y) &gt;= probability. Outside (0, 1) it is an end of the values with mass.</summary>
    public double Inverse(double probability) => Inverse(_heights, probability);

    public double PlugInInverse(double probability) => Inverse(_plugInHeights, probability);

    private double Inverse(double[] heights, double probability)
    {
        // The allowance keeps rounding from carrying a quantile across a gap between two atoms.
        var height = Math.Max(Math.Min(probability, heights[^1]) - 1e-12, 1e-12);
        var next = Math.Clamp(FirstAbove(heights, height), 1, heights.Length - 1);
        if (_knots[next] <= Math.BitIncrement(_knots[next - 1]) || heights[next] == heights[next - 1])
            return _knots[next] + 0.0;
        return double.Lerp(
            _knots[next - 1],
            _knots[next],
            (height - heights[next - 1]) / (heights[next] - heights[next - 1])
        );
    }

    private static double[] Knots(OutcomeGrid grid)
    {
        List<double> knots =
        [
            Math.BitDecrement(grid.Scale.Low),
            grid.Scale.Low,
            grid.Scale.High,
            Math.BitIncrement(grid.Scale.High),
        ];
        foreach (var jump in grid.Atoms.Concat(grid.Heaps.Select(heap => heap.Value)))
            knots.AddRange([Math.BitDecrement(jump), jump]);
        for (var step = 1; step < grid.Cells * KnotsPerCell; step++)
        {
            var (cell, within) = Math.DivRem(step, KnotsPerCell);
            knots.Add(grid.Scale.FromUnit(grid.Edges[cell] + grid.Width(cell) * within / KnotsPerCell));
        }

        knots.Sort();
        return [.. knots];
    }

    // The same sum as OutcomeEvent.AtMost, carried along the knots.
    private double[] Heights(ReadOnlySpan<double> theta, CellLayout[] layouts)
    {
        var grid = Fit.Grid;
        var heights = new double[_knots.Length];
        var cell = 0;
        var atom = 0;
        var passed = 0.0;
        for (var knot = 0; knot < heights.Length; knot++)
        {
            var y = _knots[knot];
            for (; atom < grid.Atoms.Length && grid.Atoms[atom] <= y; atom++)
                passed += theta[grid.AtomFeature(atom)];
            heights[knot] = passed;
            if (y < grid.Scale.Low)
                continue;
            var last = y < grid.Scale.High && grid.HasDensity ? grid.CellOf(grid.Scale.ToUnit(y)) : grid.Cells;
            for (; cell < last; cell++)
                passed += Math.Sqrt(grid.Width(cell)) * theta[OutcomeGrid.LevelFeature(cell)];
            heights[knot] = passed + theta[grid.BelowFeature] + (y > grid.Scale.High ? theta[grid.AboveFeature] : 0);
            if (cell == grid.Cells)
                continue;
            var (level, slope) = layouts[cell].AtMost(y);
            heights[knot] +=
                level * theta[OutcomeGrid.LevelFeature(cell)] + slope * theta[OutcomeGrid.SlopeFeature(cell)];
        }

        return Monotone(heights);
    }

    /// <summary>Within [0, 1], and rising.</summary>
    public static double[] Monotone(double[] heights)
    {
        var monotone = new double[heights.Length];
        var highest = 0.0;
        var lowest = 1.0;
        for (var knot = 0; knot < heights.Length; knot++)
        {
            highest = Math.Clamp(heights[knot], highest, 1);
            lowest = Math.Clamp(heights[^(knot + 1)], 0, lowest);
            monotone[knot] += highest / 2;
            monotone[^(knot + 1)] += lowest / 2;
        }

        return monotone;
    }

    private static int FirstAbove(double[] rising, double value) =>
        Bisection.FirstIndex(rising.Length, index => !(rising[index] <= value));
}
