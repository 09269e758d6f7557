using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CounterfactualDensity.Learners;

/// <summary>
/// Weighted ridge regressions of eight targets on one design, with a free intercept for each arm, by preconditioned
/// conjugate gradients (Hestenes and Stiefel 1952).
/// </summary>
internal sealed class RidgeSolver(Sample sample, RidgeDesign design)
{
    private const int MostSteps = 50;

    // Of the normal equations' squared residual. What is left is far below the coefficients' own noise.
    private const float Tolerance = 1e-4f;

    private readonly BinnedColumn[] _columns = sample.Rows.Covariates;
    private readonly Vector256<float>[] _byRow = new Vector256<float>[sample.Count];
    private Vector256<float>[][]? _tables;

    /// <summary>The coefficients: [terms].</summary>
    /// <param name="information">With <paramref name="penalties"/>, the diagonal of the normal equations.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector256<float>[] Solve(Vector256<float>[] targets, float[] information, float[] penalties)
    {
        var solution = new Vector256<float>[design.Count];
        var residual = new Vector256<float>[design.Count];
        var direction = new Vector256<float>[design.Count];
        var image = new Vector256<float>[design.Count];
        targets.CopyTo(_byRow, 0);
        Correlate(residual);
        var size = Vector256<float>.Zero;
        var enough = Vector256<float>.Zero;
        for (var step = 0; step < MostSteps; step++)
        {
            var next = Vector256<float>.Zero;
            for (var term = 0; term < residual.Length; term++)
                next += residual[term] * residual[term] / (information[term] + penalties[term]);
            if (step == 0)
                enough = Vector256.Max(next * Tolerance, Vector256.Create(1e-20f));
            if (Vector256.LessThanOrEqualAll(next, enough))
                break;

            // A lane that has converged stands still.
            var active = Vector256.GreaterThan(next, enough);
            var carried = step == 0 ? Vector256<float>.Zero : (next / size) & active;
            size = next;
            for (var term = 0; term < residual.Length; term++)
                direction[term] = residual[term] / (information[term] + penalties[term]) + carried * direction[term];

            Array.Clear(_byRow);
            AddFit(direction, _byRow);
            Correlate(image);
            var curvature = Vector256<float>.Zero;
            for (var term = 0; term < image.Length; term++)
            {
                image[term] += direction[term] * penalties[term];
                curvature += image[term] * direction[term];
            }

            var length = (size / curvature) & active & Vector256.GreaterThan(curvature, Vector256<float>.Zero);
            for (var term = 0; term < image.Length; term++)
            {
                solution[term] += length * direction[term];
                residual[term] -= length * image[term];
            }
        }

        return solution;
    }

    /// <summary>targets -= X coefficients.</summary>
    public void Subtract(Vector256<float>[] coefficients, Vector256<float>[] targets) =>
        AddFit(Array.ConvertAll(coefficients, coefficient => -coefficient), targets);

    /// <summary>The weighted mean of some values in each arm: [arms].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector256<float>[] Means(Vector256<float>[] byRow)
    {
        var arm = sample.Rows.Arm;
        var weight = sample.Weight;
        var sums = new Vector256<float>[sample.Rows.Arms];
        var weights = new double[sums.Length];
        for (var row = 0; row < byRow.Length; row++)
        {
            sums[arm[row]] += byRow[row] * weight[row];
            weights[arm[row]] += weight[row];
        }

        for (var own = 0; own < sums.Length; own++)
            sums[own] /= (float)Math.Max(weights[own], 1e-30);
        return sums;
    }

    private void AddFit(Vector256<float>[] coefficients, Vector256<float>[] byRow)
    {
        _tables = design.Tables(_columns, coefficients, _tables);
        RidgeDesign.AddTo(_columns, _tables, byRow);
    }

    // byTerm = X' W (the values in _byRow, centred within each arm).
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Correlate(Vector256<float>[] byTerm)
    {
        var arm = sample.Rows.Arm;
        var weight = sample.Weight;
        var means = Means(_byRow);
        for (var row = 0; row < _byRow.Length; row++)
            _byRow[row] = (_byRow[row] - means[arm[row]]) * weight[row];
        design.AddUp(_columns, _byRow, byTerm);
    }
}
