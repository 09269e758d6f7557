using MathNet.Numerics.Integration;

namespace CounterfactualDensity.Outcomes;

/// <summary>
/// Gauss-Legendre integration over [0, 1], cell by cell. A function is an array of its values at the nodes.
/// </summary>
internal sealed class Quadrature
{
    private readonly int _nodesPerCell;
    private readonly double[] _levels;
    private readonly double[] _slopes;

    public Quadrature(OutcomeGrid grid, int nodesPerCell = 4)
    {
        Grid = grid;
        _nodesPerCell = nodesPerCell;
        var count = grid.Cells * nodesPerCell;
        Nodes = new double[count];
        Weights = new double[count];
        _levels = new double[count];
        _slopes = new double[count];
        var rule = new GaussLegendreRule(0, 1, nodesPerCell);
        for (var node = 0; node < count; node++)
        {
            var (cell, within) = Math.DivRem(node, nodesPerCell);
            Nodes[node] = grid.Edges[cell] + grid.Width(cell) * rule.GetAbscissa(within);
            Weights[node] = grid.Width(cell) * rule.GetWeight(within);
            _levels[node] = grid.Level(cell);
            _slopes[node] = grid.Slope(cell, Nodes[node]);
        }
    }

    public OutcomeGrid Grid { get; }

    public double[] Nodes { get; }

    public double[] Weights { get; }

    public double Integrate(ReadOnlySpan<double> function)
    {
        var total = 0.0;
        for (var node = 0; node < Nodes.Length; node++)
            total += Weights[node] * function[node];
        return total;
    }

    /// <summary>
    /// c = integral of T h: [Features]. Then c . mean(psi) is the doubly robust mean of T over the cells.
    /// </summary>
    public double[] Coefficients(ReadOnlySpan<double> function)
    {
        var coefficients = new double[Grid.Features];
        for (var node = 0; node < Nodes.Length; node++)
        {
            var cell = node / _nodesPerCell;
            var weighted = Weights[node] * function[node];
            coefficients[OutcomeGrid.LevelFeature(cell)] += weighted * _levels[node];
            coefficients[OutcomeGrid.SlopeFeature(cell)] += weighted * _slopes[node];
        }

        return coefficients;
    }

    /// <summary>The signed density features . h(u) at the nodes, for one arm's [Features].</summary>
    public double[] Density(ReadOnlySpan<double> features)
    {
        var density = new double[Nodes.Length];
        for (var node = 0; node < density.Length; node++)
        {
            var cell = node / _nodesPerCell;
            density[node] =
                features[OutcomeGrid.LevelFeature(cell)] * _levels[node]
                + features[OutcomeGrid.SlopeFeature(cell)] * _slopes[node];
        }

        return density;
    }
}
