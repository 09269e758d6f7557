using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pilot;

namespace CounterfactualDensity.Effects;

/// <summary>
/// The one-step estimator of Kennedy, Balakrishnan and Wasserman (2023):
/// D(p, q) + integral of lambda_1 (d1 - p) + lambda_0 (d0 - q), where p and q are the pilots (the smoothed plug-in
/// laws), d1 and d0 the doubly robust laws, and lambda the distance's derivatives at the pilots.
/// </summary>
internal sealed class OneStepEffect(
    CrossFit fit,
    int arm,
    int reference,
    Support support,
    LawDistance distance,
    double[] oneRow
)
{
    private readonly Smoother _smoother = Smoother.For(support.Quadrature, support.Observations);

    public double PlugIn() => distance.Between(Pilot(fit.Pooled, arm), Pilot(fit.Pooled, reference));

    /// <param name="pooled">
    /// Whether one pilot from all folds scores every row. Otherwise each fold has the pilot of the models that did not
    /// see it.
    /// </param>
    public Estimate Fit(bool pooled, bool conservative, double level)
    {
        var values = new double[fit.Repeats];
        var variance = 0.0;
        for (var repeat = 0; repeat < fit.Repeats; repeat++)
        {
            FeatureMeans[] parts = pooled
                ? [fit.Repeat(repeat)]
                : [.. Enumerable.Range(0, fit.Folds).Select(fold => fit.Fold(repeat, fold))];
            foreach (var part in parts.Where(part => part.Weight > 0))
            {
                var step = Step(part);
                var share = part.Weight / fit.Total.Weight;
                values[repeat] += share * step.Value;
                variance += share * fit.CovarianceWithinSplit([step.Gradient])[0][0] / fit.Repeats;
            }
        }

        var (value, splitVariance) = RepeatedSplits.Pool(values);
        var standardError = Math.Sqrt(Math.Max(variance, 0) + splitVariance);
        var intervalError = conservative ? Math.Max(standardError, 1 / Math.Sqrt(fit.EffectiveUnits)) : standardError;
        var interval = fit.Student(arm, reference).Wald(value, intervalError, level);
        return interval with { StandardError = standardError, PValue = double.NaN };
    }

    private Linearised Step(FeatureMeans means)
    {
        var p = Pilot(means, arm);
        var q = Pilot(means, reference);
        var (inP, inQ) = distance.Derivatives(p, q);
        var correction = Correction(means, arm, p, inP) + Correction(means, reference, q, inQ);
        return correction with { Value = distance.Between(p, q) + correction.Value };
    }

    private Linearised Correction(FeatureMeans means, int which, double[] pilot, double[] derivative)
    {
        var coefficients = support.Coefficients(derivative);
        var underPilot = pilot.Select((height, point) => support.Weights[point] * derivative[point] * height).Sum();
        return new Linearised(
            VectorMath.Dot(coefficients, means.MeanOf(which)) - underPilot,
            fit.Stack(which, coefficients)
        );
    }

    private double[] Pilot(FeatureMeans means, int which)
    {
        var law = support.Law(means.PlugInOf(which));
        _smoother.Apply(law.AsSpan(0, support.Nodes)).CopyTo(law, 0);
        return distance.Floored(law, oneRow, Tuning.FloorRows);
    }
}
