using CounterfactualDensity.Distances;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Models;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Projection;

namespace CounterfactualDensity.Selection;

internal static class Candidate
{
    /// <summary>
    /// Fits a model to one arm on all rows, and scores it on held-out rows. What cannot be fitted has a failure; it
    /// does not throw.
    /// </summary>
    /// <param name="halves">
    /// For nested selection, two cross-fits on the same grid and disjoint halves of the rows. Otherwise null.
    /// </param>
    public static CandidateFit Fit(
        CrossFit fit,
        IReadOnlyList<CrossFit>? halves,
        int arm,
        ModelSpec model,
        Distance riskDistance
    )
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(model.Size, 1);
        var density = ArmDensity.Of(fit, arm);
        var projection = ProjectionFit.Of(density, model);
        if (projection.Failure is not null)
            return new CandidateFit(model, projection, [], HeldOutRisk.Unknown);

        var projector = new Projector(density.Family(model), model.Distance);
        var splits = ValidationSplit.Of(density, halves);

        // A mixture has many local minima, and starting from the one that all rows chose would leak the held-out rows
        // into its fit.
        var afresh = halves is not null || model is { Family: ModelFamily.Mixture, Size: > 1 };
        var parameters = Array.ConvertAll(splits, split => Refit(split.Training).Parameters);

        // Nested aggregation draws the halves' own fits.
        if (
            halves is not null
            && !Array.TrueForAll(parameters, fitted => density.Mass.Passes(projector.Family, fitted))
        )
            return new CandidateFit(model, ProjectionFit.Failed(FitMessages.NoDensity), [], HeldOutRisk.Unknown);
        var curves = Array.ConvertAll(parameters, fitted => projector.Family.Evaluate(fitted).Density);
        var score = HeldOutRisk.Of(density, splits, halves?.Count ?? fit.Folds, curves, riskDistance);
        return new CandidateFit(model, projection, parameters, score);

        Solution Refit(Target training) =>
            afresh ? projector.Solve(training) : projector.Refine(training, projection.Parameters, StoppingRule.Quick);
    }
}
