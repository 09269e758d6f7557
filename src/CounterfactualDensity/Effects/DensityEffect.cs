using CounterfactualDensity.Distances;
using CounterfactualDensity.Inference;

namespace CounterfactualDensity.Effects;

/// <summary>
/// The distance from an arm's counterfactual law to the reference's. It compares the whole laws: the integral of F over
/// the unit range, plus F of the two probabilities of each atom and of the values below and above the range.
/// </summary>
internal static class DensityEffect
{
    // A thin tail rules a distance if a few more rows there would lower it by this many standard errors, or by this
    // share.
    private const double TailErrors = 0.5;
    private const double TailShare = 0.25;

    // Or if the upper limit is this many times as far away as a Wald interval's.
    private const double LongestUpperReach = 5;

    public static EffectFit Fit(
        CrossFit fit,
        int arm,
        int reference,
        Distance distance,
        EffectSettings settings,
        double level,
        ulong seed
    )
    {
        if (!fit.Grid.HasDensity)
            return new EffectFit(
                Evidence.Missing("An outcome with few values has no density, so it has no density effect."),
                double.NaN
            );
        var equality = EqualityTest.Run(fit, arm, reference);
        if (!Evidence.HasVariance(fit, arm, reference))
            return new EffectFit(equality, double.NaN);

        var support = new Support(fit, arm, reference);

        // A ratio needs each law resolved, and not just their difference.
        var series = SplineSeries.Resolving(
            fit,
            support,
            Tuning.DistancePieces,
            distance.NeedsPositive ? [(arm, reference), (arm, null), (reference, null)] : [(arm, reference)]
        );
        var between = new LawDistance(distance, support.Weights);
        var oneStep = new OneStepEffect(fit, arm, reference, support, between, series.OneRow);
        var effect = new DebiasedEffect(fit, arm, reference, series, level);
        var debiased = distance.IsQuadratic ? effect.SquaredL2(between) : effect.Bootstrapped(between, seed);
        var differs = equality.PValue < 1 - level;

        // A tail that rules the estimate may swell its standard error too, so its share counts as well, unless all of
        // it is noise.
        var tail = ThinTail.Measure(fit.Pooled, arm, reference, series, between);
        var movedByTail =
            tail.Fall > TailErrors * debiased.StandardError || (differs && tail.Fall > TailShare * tail.Distance);

        // A ratio that the data hardly bound from above has such a tail too.
        var critical = fit.Student(arm, reference).CriticalValue(level);
        var reachesFar = debiased.Upper - debiased.Value > LongestUpperReach * critical * debiased.StandardError;
        var ruledByTail = movedByTail || (distance.NeedsPositive && differs && reachesFar);

        var estimate = debiased;
        if (settings.Estimator != EffectEstimator.Debiased)
        {
            var conservative = settings is { Conservative: true, Estimator: EffectEstimator.OneStep };
            estimate = oneStep.Fit(settings.Estimator == EffectEstimator.Pooled, conservative, level);
            estimate = estimate.WithCaution(FirstOrderCaution(estimate, debiased, differs || conservative, critical));
        }

        estimate = Bounded(estimate, distance.UpperBound, differs).WithCaution(ruledByTail ? ThinTail.Caution : null);
        return new EffectFit(estimate.Checked(fit, arm, reference), oneStep.PlugIn());
    }

    private static string? FirstOrderCaution(
        Estimate estimate,
        Estimate debiased,
        bool holdsNearEquality,
        double critical
    )
    {
        if (!holdsNearEquality)
            return "The arms may not differ, and this estimator's interval does not hold near equality. "
                + "The `debiased` estimator's does.";
        return Math.Abs(estimate.Value - debiased.Value) > (estimate.Upper - estimate.Lower) / (2 * critical)
            ? "This estimator's second-order bias appears to exceed its standard error here. "
                + "The `debiased` estimator removes it."
            : null;
    }

    // The interval keeps to the values that the distance can take, but always holds the estimate, which may be
    // negative.
    private static Estimate Bounded(Estimate estimate, double largest, bool differs)
    {
        var value = Math.Min(estimate.Value, largest);
        return estimate with
        {
            Value = value,
            Lower = Math.Min(differs ? Math.Max(estimate.Lower, 0) : 0, value),
            Upper = Math.Clamp(estimate.Upper, Math.Max(value, 0), largest),
        };
    }
}
