using CounterfactualDensity.Models;
using CounterfactualDensity.Projection;

namespace CounterfactualDensity.Selection;

/// <summary>
/// One candidate: the fit on all rows, the fit on each split's training rows, and the held-out risk.
/// </summary>
/// <param name="SplitParameters">[splits][parameters].</param>
internal sealed record CandidateFit(
    ModelSpec Model,
    ProjectionFit Projection,
    double[][] SplitParameters,
    HeldOutRisk Score
);
