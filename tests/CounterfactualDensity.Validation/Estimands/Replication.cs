using CounterfactualDensity.Inference;
using CounterfactualDensity.Influence;

namespace CounterfactualDensity.Validation.Estimands;

/// <summary>One fitted study beside the truth of each arm, on that study's own unit scale.</summary>
internal sealed record Replication(CrossFit Fit, DiagnosticSums Diagnostics, Truth[] Truths, ulong Seed)
{
    public const double Level = 0.95;

    public static int[] Arms { get; } = [0, 1];
}
