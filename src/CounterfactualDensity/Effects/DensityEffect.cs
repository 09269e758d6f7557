using CounterfactualDensity.Distances;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Effects;

/// <summary>
/// The distance from an arm's counterfactual law to the reference's. It compares the whole laws: the integral of F over the
/// unit range, plus F of the two probabilities of each atom and of the values below and above the range.
/// </summary>
internal static class DensityEffect
{
    public static EffectFit Fit(CrossFit fit, int arm, int reference, DistanceSpec distance, EffectSettings settings, double level, ulong seed)
    {
        if (!fit.Grid.HasDensity) return new EffectFit(Evidence.Missing("An outcome with few values has no density, so it has no density effect."), double.NaN);
        var equality = EqualityTest.Run(fit, arm, reference);
        if (!Evidence.HasVariance(fit, arm, reference)) return new EffectFit(equality, double.NaN);

        var (integrand, support) = (Distance.Of(distance), new Support(fit, arm, reference));

        // A ratio needs each law resolved, and not just their difference.
        var series = SplineSeries.Resolving(fit, support, integrand.NeedsPositive ? [(arm, reference), (arm, null), (reference, null)] : [(arm, reference)]);
        var between = new LawDistance(integrand, support, series);
        var oneStep = new OneStepEffect(fit, arm, reference, support, between);
        var debiased = DebiasedEffect.Fit(fit, arm, reference, distance.Kind, series, between, level, seed);
        var differs = equality.PValue < 1 - level;
        var estimate = debiased;
        if (settings.Estimator != EffectEstimator.Debiased)
        {
            var conservative = settings is { Conservative: true, Estimator: EffectEstimator.OneStep };
            estimate = oneStep.Fit(settings.Estimator == EffectEstimator.Pooled, conservative, level);
            estimate = estimate.WithCaution(debiased.Caution).WithCaution(FirstOrderCaution(estimate, debiased, differs || conservative, fit.CriticalValue(level)));
        }

        return new EffectFit(Bounded(estimate, distance.Kind, differs).Checked(fit, arm, reference), oneStep.PlugIn());
    }

    private static string? FirstOrderCaution(Estimate estimate, Estimate debiased, bool holdsNearEquality, double critical)
    {
        if (!holdsNearEquality) return "The arms may not differ, and this estimator's interval does not hold near equality. The `debiased` estimator's does.";
        return Math.Abs(estimate.Value - debiased.Value) > (estimate.Upper - estimate.Lower) / (2 * critical)
            ? "This estimator's second-order bias appears to exceed its standard error here. The `debiased` estimator removes it."
            : null;
    }

    // The interval keeps to the values that the distance can take, but always holds the estimate, which may be negative.
    private static Estimate Bounded(Estimate estimate, DistanceKind kind, bool differs)
    {
        var largest = kind switch { DistanceKind.TV => 1, DistanceKind.Hellinger => 2, _ => double.PositiveInfinity };
        var value = Math.Min(estimate.Value, largest);
        return estimate with
        {
            Value = value,
            Lower = Math.Min(differs ? Math.Max(estimate.Lower, 0) : 0, value),
            Upper = Math.Clamp(estimate.Upper, Math.Max(value, 0), largest),
        };
    }
}
