using CounterfactualDensity.Inference;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Pilot;

/// <summary>
/// Kernel smoothing on [0, 1] with reflection at the ends, computed as diffusion between the quadrature's nodes (Botev,
/// Grotowski and Kroese 2010). The map S is linear, keeps integrals, signs and constants, and is its own adjoint:
/// integral of T (S d) = integral of (S T) d. The bandwidth follows the width of the cells nearby, so it is narrow at a
/// sharp peak and wide in a thin tail.
/// </summary>
internal sealed class Smoother
{
    // Each implicit step convolves with a Laplace kernel, and four of them are close to a Gaussian.
    private const int Steps = 4;

    private readonly double[] _weights;
    private readonly double[] _conductances;
    private readonly double[] _inversePivots;

    /// <param name="bandwidth">The kernel's standard deviation where the cells have their average width.</param>
    public Smoother(Quadrature quadrature, double bandwidth)
    {
        var nodes = quadrature.Nodes;
        _weights = quadrature.Weights;
        _conductances = new double[nodes.Length + 1];
        _inversePivots = new double[nodes.Length];
        for (var node = 1; node < nodes.Length; node++)
        {
            var local = bandwidth * RelativeWidth(quadrature.Grid, (nodes[node - 1] + nodes[node]) / 2);
            _conductances[node] = local * local / (2 * Steps) / (nodes[node] - nodes[node - 1]);
        }

        for (var node = 0; node < nodes.Length; node++)
        {
            var eliminated = node == 0 ? 0 : _conductances[node] * _conductances[node] * _inversePivots[node - 1];
            _inversePivots[node] = 1 / (_weights[node] + _conductances[node] + _conductances[node + 1] - eliminated);
        }
    }

    /// <summary>The smoother for a density estimated from so many observations, at the usual rate n^(-1/5).</summary>
    public static Smoother For(Quadrature quadrature, double observations) =>
        new(quadrature, Tuning.PlugInBandwidth * Math.Pow(Math.Max(observations, 1), -0.2));

    public double[] Apply(ReadOnlySpan<double> function)
    {
        var values = function.ToArray();
        for (var step = 0; step < Steps; step++)
        {
            var carried = 0.0;
            for (var node = 0; node < values.Length; node++)
            {
                carried = (_weights[node] * values[node] + _conductances[node] * carried) * _inversePivots[node];
                values[node] = carried;
            }

            for (var node = values.Length - 2; node >= 0; node--)
                values[node] += _conductances[node + 1] * _inversePivots[node] * values[node + 1];
        }

        return values;
    }

    // The mean width of the cells that lie around u, over the mean width of all.
    private static double RelativeWidth(OutcomeGrid grid, double u)
    {
        var cell = grid.CellOf(u);
        var reach = Math.Max(1, (int)(Tuning.LocalBandwidthReach * grid.Cells));
        var first = Math.Max(0, cell - reach);
        var last = Math.Min(grid.Cells, cell + reach + 1);
        return (grid.Edges[last] - grid.Edges[first]) / (last - first) * grid.Cells;
    }
}
