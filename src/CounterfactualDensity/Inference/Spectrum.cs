using CounterfactualDensity.Numerics;
using MathNet.Numerics;

namespace CounterfactualDensity.Inference;

/// <summary>
/// tr W, tr W^2 and tr W^3 for a covariance W. The squared length of a centred normal vector with that covariance is a
/// sum of chi-squares weighted by W's eigenvalues, and these traces give its first three cumulants.
/// </summary>
internal readonly record struct Spectrum(double First, double Second, double Third)
{
    /// <summary>The number of equal eigenvalues that would give the same mean and variance.</summary>
    public double Dimension => First * First / Second;

    public static Spectrum Of(double[][] covariance) =>
        new(
            Trace(covariance),
            TraceOfProduct(covariance, covariance),
            TraceOfProduct(Matrix.Product(covariance, covariance), covariance)
        );

    public static double Trace(double[][] matrix) => Matrix.Diagonal(matrix).Sum();

    public static double TraceOfProduct(double[][] left, double[][] symmetric) =>
        left.Select((row, index) => VectorMath.Dot(row, symmetric[index])).Sum();

    /// <summary>
    /// The chance of a squared length above this one. The law is matched in three cumulants by a + b chi-square(h)
    /// (Pearson 1959; Imhof 1961), and the noise in the estimate of tr W turns the chi-square into an F.
    /// </summary>
    /// <param name="traceFreedom">The degrees of freedom of the estimate of tr W.</param>
    public double Tail(double squaredLength, double traceFreedom)
    {
        if (!(Third > 0))
            return squaredLength > 0 ? 0 : 1;
        var scale = Third / Second;
        var freedom = Second / (scale * scale);
        var excess = squaredLength - Math.Max(0, First - scale * freedom);
        if (excess <= 0)
            return 1;
        var excessFreedom = traceFreedom * excess * excess / (squaredLength * squaredLength);
        var denominator = Math.Clamp(excessFreedom, 1, Tuning.MostDegreesOfFreedom);
        return SpecialFunctions.BetaRegularized(
            denominator / 2,
            freedom / 2,
            denominator / (denominator + excess / scale)
        );
    }
}
