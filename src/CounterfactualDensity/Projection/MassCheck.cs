using CounterfactualDensity.Models;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Projection;

/// <summary>
/// Integrates a fit on a finer rule than it was fitted on. A family that is normalised at the nodes can hide a spike
/// between them or beyond the last, so this rule is Simpson's, which includes every edge.
/// </summary>
internal sealed class MassCheck
{
    private const int StepsPerCell = 16;
    private const double Tolerance = 0.01;

    // Over the highest node of the same cell. A uniform density has height 1.
    private const double LargestRise = 1.5;
    private const double NegligibleHeight = 0.05;

    private readonly BasisTable _points;
    private readonly double[] _weights;

    public MassCheck(OutcomeGrid grid)
    {
        var points = new double[grid.Cells * StepsPerCell + 1];
        _weights = new double[points.Length];
        for (var cell = 0; cell < grid.Cells; cell++)
        {
            var step = grid.Width(cell) / StepsPerCell;
            for (var within = 0; within <= StepsPerCell; within++)
            {
                var multiple = within is 0 or StepsPerCell ? 1 : 2 + 2 * (within % 2);
                points[cell * StepsPerCell + within] = Math.Min(grid.Edges[cell] + within * step, 1);
                _weights[cell * StepsPerCell + within] += multiple * step / 3;
            }
        }

        _points = new BasisTable(points);
    }

    /// <summary>The finer rule's points.</summary>
    public double[] Points => _points.Points;

    /// <summary>Whether a curve, given at the <see cref="Points"/>, has a mass of one.</summary>
    public bool HasUnitMass(double[] curve) => Math.Abs(VectorMath.Dot(curve, _weights) - 1) <= Tolerance;

    /// <summary>
    /// Whether the fit's mass is one, and the nodes see its shape. A series has both by construction.
    /// </summary>
    public bool Passes(DensityFamily family, double[] parameters)
    {
        if (family is LinearSeries or SquareRootSeries)
            return true;

        var fine = family.Evaluate(parameters, _points).Density;
        if (!HasUnitMass(fine))
            return false;

        // A spike can be too narrow to have mass, and still tower over the curve.
        var cells = (fine.Length - 1) / StepsPerCell;
        var atNodes = family.Evaluate(parameters).Density;
        var nodes = atNodes.Length / cells;
        return Enumerable
            .Range(0, cells)
            .All(cell =>
                fine[(cell * StepsPerCell)..((cell + 1) * StepsPerCell + 1)].Max()
                <= LargestRise * atNodes[(cell * nodes)..((cell + 1) * nodes)].Max() + NegligibleHeight
            );
    }
}
