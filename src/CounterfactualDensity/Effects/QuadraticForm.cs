using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Effects;

/// <summary>
/// The sampling law of the squared L2 distance, in closed form. With coefficients delta + e and e normal with
/// covariance W, its cumulants are |delta|^2 + tr W, 4 delta' W delta + 2 tr W^2 and 24 delta' W^2 delta + 8 tr W^3.
/// </summary>
internal sealed class QuadraticForm
{
    private readonly Spectrum _spectrum;
    private readonly double _squaredLength;
    private readonly double _deltaWDelta;
    private readonly double _deltaWWDelta;

    public QuadraticForm(double[] delta, double[][] covariance)
    {
        var product = Matrix.Apply(covariance, delta);
        _spectrum = Spectrum.Of(covariance);
        _squaredLength = VectorMath.Dot(delta, delta);
        _deltaWDelta = VectorMath.Dot(delta, product);
        _deltaWWDelta = VectorMath.Dot(product, product);
    }

    /// <summary>The law when the true difference is this multiple of delta.</summary>
    public SamplingLaw At(double multiple, double critical)
    {
        var square = multiple * multiple;
        var mean = square * _squaredLength + _spectrum.First;
        var variance = 4 * square * _deltaWDelta + 2 * _spectrum.Second;
        if (!(variance > 1e-60))
            return new SamplingLaw(square * _squaredLength, mean, 0, mean, mean);
        var deviation = Math.Sqrt(variance);
        var thirdCumulant = 24 * square * _deltaWWDelta + 8 * _spectrum.Third;
        var skewness = thirdCumulant / (variance * deviation);
        var sixth = Math.Max(skewness / 6, 1e-6);
        return new SamplingLaw(square * _squaredLength, mean, deviation, Quantile(-critical), Quantile(critical));

        // The quantile of a gamma law with this skewness (Wilson and Hilferty 1931).
        double Quantile(double z) =>
            mean + deviation / (3 * sixth) * (Math.Pow(Math.Max(0, 1 - sixth * sixth + z * sixth), 3) - 1);
    }
}
