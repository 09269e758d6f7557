using System.Runtime.CompilerServices;

namespace CounterfactualDensity.Splines;

/// <summary>
/// The roughness r_j of each row of a penalty, on its way to the mode of its marginal posterior. Under a random walk
/// the curvature in r is tridiagonal, so a step of Newton's method costs one sweep each way.
/// </summary>
internal sealed class RoughnessWalk(double[] start, double wander)
{
    // So stiff a walk is level.
    private const double LevelStiffness = 1e7;

    // The marginal likelihood is far from quadratic in r.
    private const double LongestStep = 2.5;

    // The information in r_j, over the mean of its two kinds of degrees of freedom. Independent rows would give 1 / 2.
    private const double InformationShare = 0.4;

    private readonly double _stiffness = wander > 0 ? start.Length / (wander * wander) : LevelStiffness;
    private readonly double[] _pivots = new double[start.Length];
    private readonly double[] _step = new double[start.Length];
    private double _levelInformation;

    public double[] Roughness { get; } = (double[])start.Clone();

    /// <summary>
    /// Finds the next step, and returns the gain that it promises. The marginal likelihood's slope in r_j is
    /// (used_j - allowed_j) / 2 (Wood and Fasiolo 2017).
    /// </summary>
    /// <param name="used">Each row's precision times its square in the fit.</param>
    /// <param name="allowed">Each row's effective degrees of freedom.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Plan(double[] used, double[] allowed)
    {
        var last = Roughness.Length - 1;
        var gain = 0.0;
        var information = 0.0;
        _levelInformation = 0;
        for (var row = 0; row <= last; row++)
        {
            var own = InformationShare * (used[row] + allowed[row]) / 2;
            var pull = Roughness[Math.Max(row - 1, 0)] + Roughness[Math.Min(row + 1, last)] - 2 * Roughness[row];
            var passed = _stiffness / (_stiffness + information);
            _levelInformation += own;
            information = own + passed * information;
            _pivots[row] = information + (row < last ? _stiffness : 0);
            _step[row] = (used[row] - allowed[row]) / 2 + _stiffness * pull + (row > 0 ? passed * _step[row - 1] : 0);
            gain += _step[row] * _step[row] / _pivots[row] / 2;
        }

        for (var row = last; row >= 0; row--)
            _step[row] = (_step[row] + (row < last ? _stiffness * _step[row + 1] : 0)) / _pivots[row];
        return gain;
    }

    /// <summary>Takes the step that was planned.</summary>
    public void Move()
    {
        for (var row = 0; row < _step.Length; row++)
            Roughness[row] += Math.Clamp(_step[row], -LongestStep, LongestStep);
    }

    /// <summary>
    /// What the walk's freedom costs the log marginal likelihood, by Laplace's method at the last plan. A level walk
    /// costs nothing.
    /// </summary>
    public double Cost()
    {
        var twice = Math.Log(_pivots[^1] / _levelInformation);
        for (var row = 1; row < Roughness.Length; row++)
        {
            var change = Roughness[row] - Roughness[row - 1];
            twice += _stiffness * change * change + Math.Log(_pivots[row - 1] / _stiffness);
        }

        return twice / 2;
    }
}
