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

    private readonly Vector256<double>[] _terms;
    private readonly Vector256<double>[] _weights;

    public SplineBasis(OutcomeGrid grid)
    {
        Grid = grid;
        var quadrature = new Quadrature(grid, LocalRow.Width);
        _terms = Array.ConvertAll(quadrature.Nodes, u => At(u).Entries);
        _weights = new Vector256<double>[grid.Cells];
        for (var cell = 0; cell < grid.Cells; cell++)
            _weights[cell] = Vector256.Create(quadrature.Weights, LocalRow.Width * cell);
    }

    public OutcomeGrid Grid { get; }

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
            var terms = _terms.AsSpan(LocalRow.Width * cell, LocalRow.Width);
            var logarithms = Vector256.Create(
                Vector256.Dot(own, terms[0]),
                Vector256.Dot(own, terms[1]),
                Vector256.Dot(own, terms[2]),
                Vector256.Dot(own, terms[3])
            );
            var parts = _weights[cell] * Vector256.Exp(Vector256.Max(logarithms, Vector256.Create(LeastLogDensity)));
            masses[cell] = Vector256.Sum(parts);
            var sum = parts[0] * terms[0] + parts[1] * terms[1] + parts[2] * terms[2] + parts[3] * terms[3];
            gradients[cell] = new LocalRow(cell, sum / masses[cell]);
        }
    }

    private double Edge(int index) => Grid.Edges[Math.Clamp(index, 0, Grid.Cells)];
}
