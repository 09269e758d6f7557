using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Splines;

/// <summary>
/// A <see cref="LogSpline"/> at some points, with its uncertainty about the true density. A posterior variance holds
/// the smoothing bias as well as the noise (Nychka 1988), and the spread between the priors' fits holds the choice of
/// model. Errors are on the square-root scale, where a count's is nearly constant. All arrays: [points].
/// </summary>
internal sealed class PosteriorCurve
{
    private const double MostCorrelation = 0.99;

    private readonly LogSpline _density;
    private readonly double[] _values;
    private readonly double[] _errors;
    private readonly LinearResponse _response;

    /// <param name="points">Rising, on the unit scale.</param>
    public PosteriorCurve(LogSpline density, double[] points)
    {
        _density = density;
        _values = density.At(points);
        var terms = Array.ConvertAll(points, density.Basis.At);
        _response = new LinearResponse(density, terms);

        var variances = PosteriorVariances(terms);
        var corrections = SamplingCorrections();
        var unseenRow = density.Data.Total / density.Data.Count / Tuning.UnseenRowWidth;
        var jumps = JumpErrors();
        _errors = new double[points.Length];
        for (var point = 0; point < points.Length; point++)
        {
            var variance = variances[point] + _values[point] * corrections[point] / 4;
            _errors[point] = Math.Max(Math.Sqrt(Math.Max(variance, unseenRow / 4)), jumps[terms[point].First]);
        }
    }

    /// <summary>Of the density itself.</summary>
    public double[] StandardErrors() =>
        [.. _errors.Select((error, point) => error * Math.Sqrt(4 * _values[point] + 2 * error * error))];

    public Band Band(double level)
    {
        var student = _density.Fit.Student(_density.Arm);
        var pointwise = student.CriticalValue(level);
        var simultaneous = Simultaneous(student, _response.PathLength, level);
        return new Band(_values, Limits(-pointwise), Limits(pointwise), Limits(-simultaneous), Limits(simultaneous));
    }

    /// <summary>
    /// This density less another arm's, at the same points. Each limit joins the two arms' margins on its side, which
    /// keeps their skew (Zou and Donner 2008).
    /// </summary>
    public Band Less(PosteriorCurve reference, double level)
    {
        var student = _density.Fit.Student(_density.Arm, reference._density.Arm);
        var pointwise = student.CriticalValue(level);
        var length = Math.Max(_response.PathLength, reference._response.PathLength);
        var simultaneous = Simultaneous(student, length, level);
        var differences = VectorMath.Difference(_values, reference._values);
        var correlations = Correlations(reference);
        return new Band(
            differences,
            Joined(-pointwise),
            Joined(pointwise),
            Joined(-simultaneous),
            Joined(simultaneous)
        );

        double[] Joined(double critical)
        {
            var own = VectorMath.Difference(Limits(critical), _values);
            var other = VectorMath.Difference(reference._values, reference.Limits(-critical));
            var limits = new double[own.Length];
            for (var point = 0; point < limits.Length; point++)
            {
                var shared = 2 * correlations[point] * own[point] * other[point];
                var margin = Math.Sqrt(own[point] * own[point] + other[point] * other[point] - shared);
                limits[point] = differences[point] + Math.Sign(critical) * margin;
            }

            return limits;
        }
    }

    private double Simultaneous(StudentLaw student, double length, double level) =>
        Bands.CriticalValue(student, length, _density.Basis.Size, _values.Length, level);

    private double[] Limits(double critical) =>
        [.. _values.Select((value, point) => Math.Pow(Math.Max(Math.Sqrt(value) + critical * _errors[point], 0), 2))];

    // Between the errors of the two roots. Only the sampling noise is shared.
    private double[] Correlations(PosteriorCurve other)
    {
        var correlations = _response.Covariances(other._response);
        for (var point = 0; point < correlations.Length; point++)
        {
            var covariance = Math.Sqrt(_values[point] * other._values[point]) * correlations[point] / 4;
            var correlation = covariance / (_errors[point] * other._errors[point]);
            correlations[point] = Math.Clamp(correlation, -MostCorrelation, MostCorrelation);
        }

        return correlations;
    }

    // What the influence sums add to the variance of the logarithm. The quasi-likelihood takes the cells to be
    // independent, which clusters are not. Where rows are few the sums understate a variance, so they may take away
    // only the noise of the total, which is known not to be there.
    private double[] SamplingCorrections()
    {
        var ofTotal = _density.Data.Total / _density.Data.Count;
        var measured = _response.Covariances(_response);
        return [.. measured.Zip(_response.AssumedVariances(), (own, assumed) => Math.Max(own - assumed, -ofTotal))];
    }

    // The cells place a jump no better than among themselves, so beside one the root may be on either side of it.
    private double[] JumpErrors()
    {
        var heights = _density.At(_density.Fit.Grid.Edges);
        return Array.ConvertAll(Gather.All(heights.Length - 1), cell =>
        {
            var around = heights[Math.Max(cell - 1, 0)..Math.Min(cell + 3, heights.Length)];
            return around.Max() > Tuning.JumpRatio * around.Min()
                ? (Math.Sqrt(around.Max()) - Math.Sqrt(around.Min())) / 2
                : 0;
        });
    }

    // The mean squared distance from the estimate's root to the truth's, within and between the parts.
    private double[] PosteriorVariances(LocalRow[] terms)
    {
        var variances = new double[terms.Length];
        var ofLogarithm = new double[terms.Length];
        foreach (var (spline, (_, weight)) in _density.Roughest.Zip(_density.Parts))
        {
            var curve = VectorMath.Scaled(_density.Data.Total, spline.Density(terms));
            spline.Information.Variances(terms, ofLogarithm);
            for (var point = 0; point < terms.Length; point++)
            {
                var gap = Math.Sqrt(curve[point]) - Math.Sqrt(_values[point]);
                variances[point] += weight * (curve[point] * ofLogarithm[point] / 4 + gap * gap);
            }
        }

        return variances;
    }
}
