namespace CounterfactualDensity;

/// <summary>A number with its uncertainty. A part that does not apply is NaN.</summary>
/// <param name="Value">The point estimate.</param>
/// <param name="StandardError">Its standard error.</param>
/// <param name="Lower">The lower end of its confidence interval.</param>
/// <param name="Upper">The upper end of its confidence interval.</param>
/// <param name="PValue">The two-sided p-value against zero, or a test's own.</param>
/// <param name="Caution">
/// Why the estimate may not be trustworthy, in a sentence; null when nothing speaks against it.
/// </param>
public sealed record Estimate(
    double Value,
    double StandardError,
    double Lower,
    double Upper,
    double PValue,
    string? Caution = null
);
