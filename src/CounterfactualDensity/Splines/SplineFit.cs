using System.Runtime.CompilerServices;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Splines;

/// <summary>
/// A log-spline exp(b(u) . beta) on its way to the maximum of the penalised quasi-likelihood
/// sum over cells of Rows (Mass log mu - mu) - sum over j of Precision_j (Penalty_j . beta)^2 / 2,
/// where mu is its integral over the cell (Silverman 1982; O'Sullivan 1988).
/// </summary>
internal sealed class SplineFit
{
    private const int MostSteps = 30;
    private const double ShortestStep = 1e-4;

    // In the log-likelihood, where a standard error is worth one half.
    private const double Tolerance = 1e-3;
    private const double RoundingError = 1e-6;

    private readonly SplineBasis _basis;
    private readonly CellMasses _data;
    private double _likelihood;

    public SplineFit(SplineBasis basis, CellMasses data, LocalRow[] penalty, double[] start)
    {
        _basis = basis;
        _data = data;
        Penalty = penalty;
        Precision = new double[penalty.Length];
        Coefficients = start;
        Masses = new double[basis.Grid.Cells];
        Gradients = new LocalRow[basis.Grid.Cells];
        Information = new BandedFactor(basis.Size);
        MoveTo(start);
    }

    public LocalRow[] Penalty { get; }

    /// <summary>Of each row of the penalty. The caller may change it between steps.</summary>
    public double[] Precision { get; }

    public double[] Coefficients { get; private set; }

    /// <summary>mu: [Cells].</summary>
    public double[] Masses { get; }

    /// <summary>d log mu / d beta: [Cells].</summary>
    public LocalRow[] Gradients { get; }

    /// <summary>The objective's expected curvature where the last step began.</summary>
    public BandedFactor Information { get; }

    /// <summary>
    /// The fit at some points, given the basis there. It is normalised on the rule that it was fitted on.
    /// </summary>
    public double[] Density(LocalRow[] terms)
    {
        var density = new double[terms.Length];
        for (var point = 0; point < density.Length; point++)
            density[point] = terms[point].Dot(Coefficients);
        VectorMath.Exp(density, SplineBasis.LeastLogDensity);
        VectorMath.Rescale(density, 1 / Masses.Sum());
        return density;
    }

    /// <summary>Zero for a fit that matches every cell at no penalty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Objective()
    {
        var penalty = 0.0;
        for (var row = 0; row < Penalty.Length; row++)
        {
            var roughness = Penalty[row].Dot(Coefficients);
            penalty += Precision[row] * roughness * roughness;
        }

        return _likelihood - penalty / 2;
    }

    /// <summary>Steps until a step gains less than the tolerance.</summary>
    public void Converge(double tolerance = Tolerance)
    {
        for (var step = 0; step < MostSteps; step++)
        {
            if (Step() <= tolerance)
                return;
        }
    }

    /// <summary>One step of Fisher scoring, shortened until it gains. Returns the gain.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Step()
    {
        var direction = _basis.Zero();
        Information.Clear();
        for (var row = 0; row < Penalty.Length; row++)
        {
            if (row < Masses.Length)
            {
                Information.Add(Gradients[row], _data.Rows[row] * Masses[row]);
                Gradients[row].AddTo(direction, _data.Rows[row] * (_data.Mass[row] - Masses[row]));
            }

            Information.Add(Penalty[row], Precision[row]);
            Penalty[row].AddTo(direction, -Precision[row] * Penalty[row].Dot(Coefficients));
        }

        Information.Solve(direction);
        var start = Coefficients;
        var before = Objective();
        for (var fraction = 1.0; fraction > ShortestStep; fraction /= 3)
        {
            var trial = (double[])start.Clone();
            VectorMath.AddScaled(trial, fraction, direction);
            MoveTo(trial);
            var gain = Objective() - before;
            if (gain > -RoundingError)
                return gain;
        }

        MoveTo(start);
        return 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MoveTo(double[] coefficients)
    {
        Coefficients = coefficients;
        _basis.Integrate(coefficients, Masses, Gradients);
        _likelihood = 0;
        for (var cell = 0; cell < Masses.Length; cell++)
        {
            var seen = _data.Mass[cell];
            _likelihood += _data.Rows[cell] * (seen * Math.Log(Masses[cell] / seen) + seen - Masses[cell]);
        }
    }
}
