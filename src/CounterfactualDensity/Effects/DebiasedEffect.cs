using CounterfactualDensity.Inference;

namespace CounterfactualDensity.Effects;

/// <summary>
/// The distance between the arms' doubly robust series, less what their noise adds to it: see
/// <see cref="TestInversion"/>. The estimate is not cut off at zero, which would bias it.
/// </summary>
internal sealed class DebiasedEffect(CrossFit fit, int arm, int reference, SplineSeries series, double level)
{
    private readonly double _critical = fit.Student(arm, reference).CriticalValue(level);

    /// <summary>|delta|^2 - tr W, for the difference delta of the arms' coefficients and its covariance W.</summary>
    public Estimate SquaredL2(LawDistance distance)
    {
        var terms = Array.ConvertAll(series.Coefficients, term => fit.MeanOf(arm, term) - fit.MeanOf(reference, term));
        var form = new QuadraticForm(
            Array.ConvertAll(terms, term => term.Value),
            fit.CovarianceWithinSplit(Array.ConvertAll(terms, term => term.Gradient))
        );
        return Calibrated(distance.Between, multiple => form.At(multiple, _critical));
    }

    public Estimate Bootstrapped(LawDistance distance, ulong seed)
    {
        var covariance = fit.CovarianceWithinSplit([.. Gradients(arm), .. Gradients(reference)]);
        var bootstrap = new DistanceBootstrap(distance, series, covariance, seed);
        var p = series.Law(fit.Pooled.MeanOf(arm));
        var q = series.Law(fit.Pooled.MeanOf(reference));
        return Calibrated(bootstrap.Observe, multiple => bootstrap.At(p, q, multiple, _critical));
    }

    private IEnumerable<double[]> Gradients(int which) => series.Coefficients.Select(term => fit.Stack(which, term));

    private Estimate Calibrated(Func<double[], double[], double> observe, Func<double, SamplingLaw> lawAt)
    {
        var repeats = Enumerable.Range(0, fit.Repeats).Select(fit.Repeat);
        var (observed, splitVariance) = RepeatedSplits.Pool([
            .. repeats.Select(means => observe(series.Law(means.MeanOf(arm)), series.Law(means.MeanOf(reference)))),
        ]);
        return TestInversion.Invert(observed, multiple => lawAt(multiple).Widened(Math.Sqrt(splitVariance), _critical));
    }
}
