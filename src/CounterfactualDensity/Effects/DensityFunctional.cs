using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pilot;

namespace CounterfactualDensity.Effects;

/// <summary>
/// The integral of h(p(u)) over the unit scale, for the density p of one arm's continuous part and a smooth h. The
/// estimate is the one-step integral of h(p) + h'(p) (d - p), for the arm's doubly robust series d and p = d kept
/// positive, less the bias h''(p) Var p / 2 of its noise.
/// </summary>
internal static class DensityFunctional
{
    /// <summary>
    /// The differential entropy, minus the integral of p log p. It is at most 0, which is the uniform density's.
    /// </summary>
    public static Summary Entropy(CrossFit fit, int arm, double level) =>
        Fit(fit, arm, p => -p * Math.Log(p), p => -Math.Log(p) - 1, level);

    /// <param name="function">
    /// h, which is called with positive values only, as is its <paramref name="derivative"/>.
    /// </param>
    public static Summary Fit(
        CrossFit fit,
        int arm,
        Func<double, double> function,
        Func<double, double> derivative,
        double level
    )
    {
        var support = new Support(fit, arm);
        var quadrature = support.Quadrature;
        var part = new ContinuousPart(support.Quadrature, fit.Pooled.MeanOf(arm));
        if (!part.Exists)
            return new Summary(
                Evidence.Missing("This arm's outcome has no continuous part, so it has no density."),
                double.NaN
            );

        var series = SplineSeries.Resolving(fit, support, Tuning.FunctionalPieces, (arm, null));
        var smooth = series.Law(fit.Pooled.MeanOf(arm));
        var slopes = new double[support.Nodes];
        var curvatures = new double[support.Nodes];
        var value = 0.0;
        for (var node = 0; node < support.Nodes; node++)
        {
            var p = Math.Max(smooth[node], series.OneRow[node]) / part.Mass;
            slopes[node] = derivative(p);
            curvatures[node] = (derivative(1.001 * p) - derivative(0.999 * p)) / (0.002 * p);
            value += quadrature.Weights[node] * (function(p) + slopes[node] * (smooth[node] / part.Mass - p));
        }

        var (bias, quadraticVariance) = SecondOrder(fit, arm, series, part, quadrature, curvatures);
        var linearError = fit.StandardError(fit.Stack(arm, part.Gradient(slopes)));

        // To first order, how far the detail that the series leaves out would move the estimate.
        var unresolved =
            part.Mean(slopes) - quadrature.Integrate(VectorMath.Times(slopes, smooth[..support.Nodes])) / part.Mass;

        // Noise in the slopes adds twice the quadratic term's variance to the linear term's, where once is due.
        var samplingError = Math.Sqrt(Math.Max(linearError * linearError - quadraticVariance, quadraticVariance));
        var biasError = Tuning.BiasUncertainty * double.Hypot(bias, unresolved);
        var standardError = double.Hypot(samplingError, biasError);
        var estimate = double.IsFinite(value - bias + standardError)
            ? fit.Student(arm).Wald(value - bias, standardError, level) with
            {
                PValue = double.NaN,
            }
            : Evidence.Missing("The function or its derivative is not finite at some value of the density.");
        var plugIn = quadrature.Integrate([
            .. PilotDensity.Of(fit, quadrature, arm, fit.Pooled.PlugInOf(arm)).Values.Select(function),
        ]);
        return new Summary(estimate, plugIn).Checked(fit, arm);
    }

    // The term e' H e / 2, for errors e in the series' coefficients with covariance W, has mean tr(H W) / 2 and
    // variance tr((H W)^2) / 2.
    private static (double Mean, double Variance) SecondOrder(
        CrossFit fit,
        int arm,
        SplineSeries series,
        ContinuousPart part,
        Quadrature quadrature,
        double[] curvatures
    )
    {
        var covariance = fit.Covariance([.. series.Functions.Select(term => fit.Stack(arm, part.Gradient(term)))]);
        var product = Array.ConvertAll(series.Functions, term =>
        {
            double[] weighted =
            [
                .. curvatures.Select((curvature, node) => quadrature.Weights[node] * curvature * term[node]),
            ];
            return Matrix.Apply(
                covariance,
                Array.ConvertAll(series.Functions, other => VectorMath.Dot(weighted, other.AsSpan(0, weighted.Length)))
            );
        });
        var diagonalOfSquare = product.Select(
            (row, index) => row.Select((entry, column) => entry * product[column][index]).Sum()
        );
        return (Spectrum.Trace(product) / 2, diagonalOfSquare.Sum() / 2);
    }
}
