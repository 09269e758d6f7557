namespace CounterfactualDensity.Effects;

internal enum EffectEstimator
{
    Debiased,
    OneStep,
    Pooled,
}

/// <param name="Conservative">
/// With the one-step estimator, the paper's interval whose standard error is at least 1 / sqrt(n).
/// </param>
internal sealed record EffectSettings(EffectEstimator Estimator = EffectEstimator.Debiased, bool Conservative = false);
