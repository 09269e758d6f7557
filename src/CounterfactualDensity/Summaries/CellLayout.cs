using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Summaries;

/// <summary>
/// Where the values of one cell lie: on its heaps, and evenly otherwise. An arm's law in the cell is this layout tilted
/// linearly to match the arm's level and slope, so P(cell, Y &lt;= y) is the regression of 1(Y &lt;= y) on those two
/// features. That is exact for a linear density, and for a cell with one or two heaps.
/// </summary>
internal sealed class CellLayout
{
    private readonly OutcomeGrid _grid;
    private readonly int _cell;
    private readonly double _even;
    private readonly double _mean;
    private readonly double _variance;

    public CellLayout(OutcomeGrid grid, int cell)
    {
        _grid = grid;
        _cell = cell;
        Heaps = grid.Heaps[HeapsBefore(cell)..HeapsBefore(cell + 1)];
        var heaped = 0.0;
        var second = 0.0;
        foreach (var heap in Heaps)
        {
            var x = Position(heap.Value);
            heaped += heap.Share;
            _mean += heap.Share * x;
            second += heap.Share * x * x;
        }

        _even = heaped > 1 - 1e-9 ? 0 : 1 - heaped;
        _variance = second + _even / 3 - _mean * _mean;
    }

    public Heap[] Heaps { get; }

    public bool IsAllHeaps => _even == 0;

    /// <summary>The share of the cell's values that are at most y, in all arms together.</summary>
    public double ShareAtMost(double y) =>
        _even * (Position(y) + 1) / 2 + Heaps.Where(heap => heap.Value <= y).Sum(heap => heap.Share);

    /// <summary>The coefficients of the cell's level and slope in P(cell, Y &lt;= y).</summary>
    public (double Level, double Slope) AtMost(double y)
    {
        var end = Position(y);
        var share = _even * (end + 1) / 2;
        var moment = _even * (end * end - 1) / 4;
        foreach (var heap in Heaps)
        {
            if (heap.Value <= y)
            {
                share += heap.Share;
                moment += heap.Share * Position(heap.Value);
            }
        }

        var tilt = _variance > 1e-9 ? (moment - share * _mean) / _variance : 0;
        var root = Math.Sqrt(_grid.Width(_cell));
        return (root * (share - tilt * _mean), root * tilt / Math.Sqrt(3));
    }

    // From -1 at the cell's lower edge to 1 at its upper edge.
    private double Position(double y) =>
        Math.Clamp(2 * (_grid.Scale.ToUnit(y) - _grid.Edges[_cell]) / _grid.Width(_cell) - 1, -1, 1);

    private int HeapsBefore(int cell) =>
        Bisection.FirstIndex(_grid.Heaps.Length, heap =>
            _grid.CellOf(_grid.Scale.ToUnit(_grid.Heaps[heap].Value)) >= cell
        );
}
