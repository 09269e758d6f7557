using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Splines;

/// <summary>
/// How the logarithm of a <see cref="LogSpline"/>'s heaviest fit moves with the cells' masses, at some points.
/// </summary>
internal sealed class LinearResponse
{
    private readonly LogSpline _density;

    // d log g(u) / d Mass: [points][Cells].
    private readonly double[][] _gradients;

    /// <param name="terms">The basis at each point, in order along the curve.</param>
    public LinearResponse(LogSpline density, LocalRow[] terms)
    {
        _density = density;
        var spline = density.Parts[0].Fit.Spline;
        var rows = density.Data.Rows;
        _gradients = Matrix.Zero(terms.Length, rows.Length);
        var previousError = 0.0;
        for (var point = 0; point < terms.Length; point++)
        {
            var covariances = density.Basis.Zero();
            terms[point].AddTo(covariances, 1);
            spline.Information.Solve(covariances);
            for (var cell = 0; cell < rows.Length; cell++)
                _gradients[point][cell] = rows[cell] * spline.Gradients[cell].Dot(covariances);

            var error = Math.Sqrt(terms[point].Dot(covariances));
            if (point > 0)
                PathLength += Math.Acos(Math.Clamp(terms[point - 1].Dot(covariances) / (error * previousError), -1, 1));
            previousError = error;
        }
    }

    /// <summary>The length of the path that the standardised posterior errors trace on the unit sphere.</summary>
    public double PathLength { get; }

    /// <summary>The sampling variance at each point, were the masses as the quasi-likelihood takes them.</summary>
    public double[] AssumedVariances()
    {
        var variances = _density.Parts[0].Fit.Spline.Masses.Zip(_density.Data.Rows, (mass, rows) => mass / rows);
        return Matrix.Apply(Array.ConvertAll(_gradients, own => VectorMath.Times(own, own)), [.. variances]);
    }

    /// <summary>The sampling covariance with an arm's response at each point, from the influence sums.</summary>
    public double[] Covariances(LinearResponse other)
    {
        var fit = _density.Fit;
        var grid = fit.Grid;
        var roots = Array.ConvertAll(Gather.All(grid.Cells), cell => 1 / grid.Level(cell));
        var ofMasses = Matrix.Zero(grid.Cells, grid.Cells);
        for (var cell = 0; cell < grid.Cells; cell++)
        {
            var row = _density.Arm * grid.Features + OutcomeGrid.LevelFeature(cell);
            var ofLevels = fit.MeanCovariance.AsSpan(row * fit.Size + other._density.Arm * grid.Features);
            for (var column = 0; column < grid.Cells; column++)
                ofMasses[cell][column] = roots[cell] * roots[column] * ofLevels[OutcomeGrid.LevelFeature(column)];
        }

        return
        [
            .. _gradients.Zip(other._gradients, (own, theirs) => VectorMath.Dot(own, Matrix.Apply(ofMasses, theirs))),
        ];
    }
}
