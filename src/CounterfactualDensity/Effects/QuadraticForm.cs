using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Effects;

/// <summary>
/// The sampling law of the squared L2 distance, in closed form. With coefficients delta + e and e normal with covariance W, its
/// cumulants are |delta|^2 + tr W, 4 delta' W delta + 2 tr W^2 and 24 delta' W^2 delta + 8 tr W^3.
/// </summary>
internal sealed class QuadraticForm
{
    private readonly Spectrum _spectrum;
    private readonly double _length;
    private readonly double _first;
    private readonly double _second;

    public QuadraticForm(double[] delta, double[][] covariance)
    {
        var product = Matrix.Apply(covariance, delta);
        _spectrum = Spectrum.Of(covariance);
        _length = VectorMath.Dot(delta, delta);
        _first = VectorMath.Dot(delta, product);
        _second = VectorMath.Dot(product, product);
    }

    public SamplingLaw At(double stretch, double critical)
    {
        var square = stretch * stretch;
        var mean = square * _length + _spectrum.First;
        var variance = 4 * square * _first + 2 * _spectrum.Second;
        if (!(variance > 1e-60))
            return new SamplingLaw(square * _length, mean, 0, mean, mean);
        var deviation = Math.Sqrt(variance);
        var sixth = Math.Max((24 * square * _second + 8 * _spectrum.Third) / (variance * deviation) / 6, 1e-6);
        return new SamplingLaw(square * _length, mean, deviation, Quantile(-critical), Quantile(critical));

        // Wilson and Hilferty's quantile of a gamma law with this skewness.
        double Quantile(double z) =>
            mean + deviation / (3 * sixth) * (Math.Pow(Math.Max(0, 1 - sixth * sixth + z * sixth), 3) - 1);
    }
}
