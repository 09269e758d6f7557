namespace CounterfactualDensity.Diagnostics;

/// <summary>One diagnostic of one analysis.</summary>
/// <param name="Arm">The arm that it speaks of, or null for all.</param>
/// <param name="Name">Like overlap or effective_sample_size.</param>
/// <param name="Term">The covariate or model that it speaks of, or empty.</param>
/// <param name="Threshold">NaN where the value is only for information.</param>
/// <param name="Caution">What is wrong, in a sentence; null for a pass.</param>
internal sealed record Check(
    int? Arm,
    string Name,
    string Term,
    double Value,
    double Threshold,
    string? Caution = null
);
