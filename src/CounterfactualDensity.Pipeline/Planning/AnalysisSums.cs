using CounterfactualDensity.Inference;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Pipeline.Planning;

/// <summary>The pooled sums of one analysis.</summary>
/// <param name="Halves">For nested selection; otherwise null.</param>
/// <param name="Diagnostics">Of the first repeat.</param>
/// <param name="Bounds">By part of a <see cref="SensitivityModel"/>, then by repeat. Empty without one.</param>
internal sealed record AnalysisSums(
    CrossFit Fit,
    CrossFit[]? Halves,
    DiagnosticSums Diagnostics,
    InfluenceSums[][] Bounds
)
{
    public static AnalysisSums Pool(OutcomeGrid grid, SplitSums[] repeats, SplitSums[] halves) =>
        new(
            new CrossFit(grid, repeats),
            halves.Length == 0 ? null : Array.ConvertAll(halves, half => new CrossFit(grid, [half])),
            repeats[0].Total.Diagnostics,
            [.. repeats[0].Total.Bounds.Select((_, part) => Array.ConvertAll(repeats, own => own.Total.Bounds[part]))]
        );
}
