using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Validation.Stress;

/// <summary>A row of a design matrix: the terms that are not zero, and their values.</summary>
internal sealed record SparseRow(int[] Terms, double[] Values)
{
    public double Dot(double[] coefficients)
    {
        var sum = 0.0;
        for (var entry = 0; entry < Terms.Length; entry++)
            sum += Values[entry] * coefficients[Terms[entry]];
        return sum;
    }

    public void AddTo(double[] sums, double factor)
    {
        for (var entry = 0; entry < Terms.Length; entry++)
            sums[Terms[entry]] += factor * Values[entry];
    }
}

/// <summary>Linear or logistic ridge regression. It shares no code with the product's learners.</summary>
/// <param name="free">The first terms, which have no penalty.</param>
internal sealed class RidgeRegression(SparseRow[] rows, double[] y, int terms, int free, bool logistic)
{
    private const double LargestPenalty = 1e6;

    private double[] _coefficients = new double[terms];

    /// <summary>Each row's sampling weight, which <see cref="ChoosePenalty"/> does not allow for.</summary>
    public double[]? Weight { get; init; }

    public double Predict(SparseRow row) =>
        logistic ? 1 / (1 + Math.Exp(-row.Dot(_coefficients))) : row.Dot(_coefficients);

    /// <summary>
    /// The penalty that maximises the marginal likelihood, by MacKay's (1992) fixed point, with Hutchinson's (1989)
    /// estimate of the degrees of freedom. The fit is left at that penalty.
    /// </summary>
    public double ChoosePenalty()
    {
        var random = new RandomStream(0, "probe");
        double[] probe =
        [
            .. Enumerable.Range(0, terms).Select(term => term < free ? 0 : 2.0 * random.NextIndex(2) - 1),
        ];
        var penalty = 20.0;
        for (var step = 0; step < 12; step++)
        {
            Fit(penalty);
            var freedom = Math.Max(terms - free - penalty * VectorMath.Dot(probe, Solve(probe, penalty)), 1e-3);
            var squares = rows.Select((row, index) => Math.Pow(y[index] - Predict(row), 2)).Sum();
            var noise = logistic ? 1 : squares / Math.Max(rows.Length - freedom - free, 1);
            var size = _coefficients.Skip(free).Sum(coefficient => coefficient * coefficient);
            penalty = Math.Clamp(noise * freedom / Math.Max(size, 1e-12), 1e-3, LargestPenalty);
        }

        Fit(penalty);
        return penalty;
    }

    /// <summary>Newton's method, from the last fit.</summary>
    public void Fit(double penalty)
    {
        for (var step = 0; step < (logistic ? 2 : 1); step++)
        {
            double[] slope = [.. _coefficients.Select((value, term) => term < free ? 0 : -penalty * value)];
            foreach (var (index, row) in rows.Index())
                row.AddTo(slope, (Weight?[index] ?? 1) * (y[index] - Predict(row)));
            _coefficients = Matrix.Combine([1, 1], [_coefficients, Solve(slope, penalty)]);
        }
    }

    // Conjugate gradients on X' W X + penalty, scaled by its diagonal.
    private double[] Solve(double[] right, double penalty)
    {
        var weights = Array.ConvertAll(rows, row => logistic ? Math.Max(Predict(row) * (1 - Predict(row)), 1e-4) : 1);
        if (Weight is not null)
            weights = VectorMath.Times(weights, Weight);
        double[] penalties = [.. right.Select((_, term) => term < free ? 1e-6 : penalty)];
        double[] diagonal = [.. penalties];
        foreach (var (index, row) in rows.Index())
        {
            for (var entry = 0; entry < row.Terms.Length; entry++)
                diagonal[row.Terms[entry]] += weights[index] * row.Values[entry] * row.Values[entry];
        }

        var scale = Array.ConvertAll(diagonal, entry => 1 / entry);
        var solution = new double[terms];
        double[] residual = [.. right];
        var direction = VectorMath.Times(residual, scale);
        var size = VectorMath.Dot(residual, direction);
        var enough = 1e-7 * size;
        for (var step = 0; step < 200 && size > enough; step++)
        {
            var image = VectorMath.Times(direction, penalties);
            for (var index = 0; index < rows.Length; index++)
                rows[index].AddTo(image, weights[index] * rows[index].Dot(direction));
            var length = size / VectorMath.Dot(direction, image);
            VectorMath.AddScaled(solution, length, direction);
            VectorMath.AddScaled(residual, -length, image);
            var scaled = VectorMath.Times(residual, scale);
            var next = VectorMath.Dot(residual, scaled);
            direction = Matrix.Combine([1, next / size], [scaled, direction]);
            size = next;
        }

        return solution;
    }
}
