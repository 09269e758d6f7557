namespace CounterfactualDensity;

/// <summary>
/// A distance from a density p to a reference density q, both on the outcome's range rescaled to [0, 1].
/// </summary>
public enum DistanceKind
{
    /// <summary>The squared L2 distance, the integral of (p - q)^2.</summary>
    L2,

    /// <summary>The Kullback-Leibler divergence, the integral of p log(p / q).</summary>
    KL,

    /// <summary>The chi-squared divergence, the integral of (p - q)^2 / q.</summary>
    Chi2,

    /// <summary>The squared Hellinger distance, the integral of (sqrt p - sqrt q)^2.</summary>
    Hellinger,

    /// <summary>Smoothed total variation, by default the integral of (p - q) tanh(10 (p - q)) / 2.</summary>
    TV,
}
