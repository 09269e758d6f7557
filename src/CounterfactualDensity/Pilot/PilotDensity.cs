using CounterfactualDensity.Inference;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Pilot;

/// <summary>
/// The initial density estimate around which one-step estimators expand: p = max(S d, floor), normalised, for the
/// <see cref="Smoother"/> S and the <see cref="ContinuousPart"/> d of some feature means.
/// </summary>
internal sealed class PilotDensity
{
    private readonly Quadrature _quadrature;
    private readonly Smoother _smoother;
    private readonly ContinuousPart _source;
    private readonly double[] _smoothed;
    private readonly double _flooredMass;

    /// <param name="features">One arm's plug-in means, as in the paper, or its doubly robust means: [Features].</param>
    public PilotDensity(Quadrature quadrature, Smoother smoother, ReadOnlySpan<double> features)
    {
        _quadrature = quadrature;
        _smoother = smoother;
        _source = new ContinuousPart(quadrature, features);
        _smoothed = smoother.Apply(_source.Density);
        Values = new double[_smoothed.Length];
        for (var node = 0; node < Values.Length; node++)
            Values[node] = Math.Max(_smoothed[node], Tuning.PilotFloor);
        _flooredMass = quadrature.Integrate(Values);
        for (var node = 0; node < Values.Length; node++)
            Values[node] /= _flooredMass;
    }

    /// <summary>p at the quadrature's nodes: positive, with integral one.</summary>
    public double[] Values { get; }

    /// <summary>
    /// The pilot of an arm from <paramref name="features"/>, smoothed as befits the arm's number of observations.
    /// </summary>
    public static PilotDensity Of(CrossFit fit, Quadrature quadrature, int arm, ReadOnlySpan<double> features) =>
        new(quadrature, Smoother.For(quadrature, fit.Total.ObservedRows(arm)), features);

    /// <summary>
    /// d (integral of T p) / d features for a fixed T at the nodes: [Features]. It carries the pilot's noise into a
    /// variance when the features are the doubly robust means, whose covariance the sums hold.
    /// </summary>
    public double[] Gradient(ReadOnlySpan<double> function)
    {
        var mean = 0.0;
        for (var node = 0; node < Values.Length; node++)
            mean += _quadrature.Weights[node] * function[node] * Values[node];
        var centred = new double[Values.Length];
        for (var node = 0; node < centred.Length; node++)
            centred[node] = _smoothed[node] > Tuning.PilotFloor ? (function[node] - mean) / _flooredMass : 0;
        return _source.Gradient(_smoother.Apply(centred));
    }
}
