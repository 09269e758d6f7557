using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Splines;

/// <summary>Cubic B-splines on the unit scale with a knot at every edge of a grid's cells (de Boor 1978).</summary>
internal sealed class SplineBasis
{
    public const int Degree = 3;

    /// <summary>It keeps an empty cell's mass positive, and its square too.</summary>
    public const double LeastLogDensity = -150;

    private const double PanelGrowth = 4;

    private readonly int[] _firstPanels;
    private readonly Vector256<double>[] _terms;
    private readonly Vector256<double>[] _weights;

    public SplineBasis(OutcomeGrid grid)
    {
        Grid = grid;
        Panels = grid with { Edges = [.. Enumerable.Range(0, grid.Cells).SelectMany(PanelStarts), 1] };
        _firstPanels = Array.ConvertAll(grid.Edges, edge => Array.BinarySearch(Panels.Edges, edge));
        var quadrature = new Quadrature(Panels, LocalRow.Width);
        _terms = Array.ConvertAll(quadrature.Nodes, u => At(u).Entries);
        _weights = new Vector256<double>[Panels.Cells];
        for (var panel = 0; panel < Panels.Cells; panel++)
            _weights[panel] = Vector256.Create(quadrature.Weights, LocalRow.Width * panel);
    }

    public OutcomeGrid Grid { get; }

    /// <summary>
    /// The pieces over which a density is integrated. They are the cells, but a wide cell beside a narrow one is cut
    /// ever finer toward it, since a narrow peak's tail would die out before the first node.
    /// </summary>
    public OutcomeGrid Panels { get; }

    public int Size => Grid.Cells + Degree;

    /// <summary>Coefficients of zero, with the <see cref="LocalRow.Padding"/>.</summary>
    public double[] Zero() => new double[Size + LocalRow.Padding];

    /// <summary>The terms at a point.</summary>
    public LocalRow At(double u)
    {
        var cell = Grid.CellOf(u);
        Span<double> terms = [1, 0, 0, 0];
        for (var degree = 1; degree <= Degree; degree++)
        {
            var carried = 0.0;
            for (var term = 0; term < degree; term++)
            {
                var start = Edge(cell + term + 1 - degree);
                var end = Edge(cell + term + 1);
                var share = terms[term] / (end - start);
                terms[term] = carried + (end - u) * share;
                carried = (u - start) * share;
            }

            terms[degree] = carried;
        }

        return new LocalRow(cell, Vector256.Create<double>(terms));
    }

    /// <summary>The maps from a spline's coefficients to those of its derivative: [Size - order].</summary>
    public LocalRow[] Derivative(int order)
    {
        var rows = new LocalRow[Size - order];
        var lower = order == 0 ? [] : Derivative(order - 1);
        for (var term = 0; term < rows.Length; term++)
        {
            if (order == 0)
            {
                rows[term] = new LocalRow(term, Vector256.CreateScalar(1.0));
                continue;
            }

            var next = lower[term + 1].Entries;
            var difference = Vector256.Create(0, next[0], next[1], next[2]) - lower[term].Entries;
            rows[term] = new LocalRow(term, difference / Length(order, term));
        }

        return rows;
    }

    /// <summary>The integral of one of the splines in which a derivative is written.</summary>
    public double Length(int order, int term) => (Edge(term + 1) - Edge(term + order - Degree)) / (Degree + 1 - order);

    /// <summary>Integrates exp(spline) over each cell.</summary>
    /// <param name="masses">The integrals: [Cells].</param>
    /// <param name="gradients">d log mass / d coefficients: [Cells].</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Integrate(double[] coefficients, double[] masses, LocalRow[] gradients)
    {
        for (var cell = 0; cell < masses.Length; cell++)
        {
            var own = Vector256.Create(coefficients, cell);
            var sum = Vector256<double>.Zero;
            masses[cell] = 0;
            for (var panel = _firstPanels[cell]; panel < _firstPanels[cell + 1]; panel++)
            {
                var terms = _terms.AsSpan(LocalRow.Width * panel, LocalRow.Width);
                var logarithms = Vector256.Create(
                    Vector256.Dot(own, terms[0]),
                    Vector256.Dot(own, terms[1]),
                    Vector256.Dot(own, terms[2]),
                    Vector256.Dot(own, terms[3])
                );
                var parts =
                    _weights[panel] * Vector256.Exp(Vector256.Max(logarithms, Vector256.Create(LeastLogDensity)));
                masses[cell] += Vector256.Sum(parts);
                sum += parts[0] * terms[0] + parts[1] * terms[1] + parts[2] * terms[2] + parts[3] * terms[3];
            }

            gradients[cell] = new LocalRow(cell, sum / masses[cell]);
        }
    }

    private IEnumerable<double> PanelStarts(int cell)
    {
        var fromBelow = Offsets(cell - 1).Select(offset => Edge(cell) + offset);
        var fromAbove = Offsets(cell + 1).Select(offset => Edge(cell + 1) - offset);
        return fromBelow.Concat(fromAbove.Reverse()).Prepend(Edge(cell));

        IEnumerable<double> Offsets(int neighbour)
        {
            var offset = PanelGrowth * (Edge(neighbour + 1) - Edge(neighbour));
            for (; offset > 0 && offset < Grid.Width(cell) / 3; offset *= PanelGrowth)
                yield return offset;
        }
    }

    private double Edge(int index) => Grid.Edges[Math.Clamp(index, 0, Grid.Cells)];
}
