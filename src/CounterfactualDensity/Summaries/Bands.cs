using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace CounterfactualDensity.Summaries;

/// <summary>
/// Pointwise intervals and a simultaneous band, value +- c se. The standardised errors trace a path of length L on the
/// unit sphere, and the tube formula (Hotelling 1939; Naiman 1986) bounds the chance that any exceeds c:
/// P(|t| &gt; c) + L / pi (1 + c^2 / df)^(-df / 2). For a smooth curve the bound is close to exact, and it needs no
/// simulation.
/// </summary>
internal static class Bands
{
    /// <param name="curve">In order along the curve.</param>
    /// <param name="resolution">Added to each standard error in quadrature.</param>
    /// <param name="chosen">
    /// Whether the same noise chose the model, in which case the band must hold for others too.
    /// </param>
    public static Band Of(
        CrossFit fit,
        IReadOnlyList<Linearised> curve,
        double level,
        double resolution = 0,
        bool chosen = false
    )
    {
        // A model's curve has as few independent gradients as the model has parameters, so only those meet the
        // covariance.
        var basis = new OrthonormalSet();
        for (var stride = 1 << int.Log2(Math.Max(curve.Count, 1)); stride > 0; stride /= 2)
        {
            for (var point = stride - 1; point < curve.Count; point += 2 * stride)
                basis.Add(curve[point].Gradient);
        }

        var covariance = fit.Covariance(basis.Vectors);
        var errors = new double[curve.Count];
        var length = 0.0;
        double[]? previous = null;
        for (var point = 0; point < curve.Count && covariance.Length > 0; point++)
        {
            var coordinates = basis.Coordinates(curve[point].Gradient);
            var product = Matrix.Apply(covariance, coordinates);
            errors[point] = Math.Sqrt(Math.Max(0, VectorMath.Dot(product, coordinates)));
            if (!(errors[point] > 0))
                continue;
            if (previous is not null)
                length += Math.Acos(Math.Min(1, Math.Abs(VectorMath.Dot(product, previous)) / errors[point]));
            previous = VectorMath.Scaled(1 / errors[point], coordinates);
        }

        var student = fit.StudentFor(basis.Vectors);
        var pointwise = student.CriticalValue(level);
        var models = chosen ? Tuning.ModelsPerBand : 1;
        var bandLevel = (models - 1 + level) / models;
        var simultaneous = CriticalValue(student, length, covariance.Length, curve.Count, bandLevel);
        return new Band(
            Shifted(0),
            Shifted(-pointwise),
            Shifted(pointwise),
            Shifted(-simultaneous),
            Shifted(simultaneous)
        );

        double[] Shifted(double critical) =>
            [
                .. curve.Select(
                    (point, index) =>
                        critical == 0 ? point.Value : point.Value + critical * double.Hypot(errors[index], resolution)
                ),
            ];
    }

    /// <summary>
    /// The c for a path of this length. Bonferroni's bound is lower for a few unrelated points, and Scheffe's (1953)
    /// for a long path in few dimensions.
    /// </summary>
    public static double CriticalValue(StudentLaw student, double length, int rank, int points, double level)
    {
        var freedom = student.DegreesOfFreedom;
        var pointwise = student.CriticalValue(level);
        if (rank < 2 || Excess(pointwise) <= 0)
            return pointwise;
        var high = 2 * pointwise;
        while (Excess(high) > 0)
            high *= 2;
        return Brent.FindRoot(Excess, pointwise, high, accuracy: 1e-7);

        double Excess(double critical)
        {
            var x = freedom / (freedom + critical * critical);
            var single = SpecialFunctions.BetaRegularized(freedom / 2, 0.5, x);
            var tube = single + length / Math.PI * Math.Pow(x, freedom / 2);
            var bonferroni = points * single;
            var scheffe = SpecialFunctions.BetaRegularized(freedom / 2, rank / 2.0, x);
            return Math.Min(tube, Math.Min(bonferroni, scheffe)) - (1 - level);
        }
    }
}
