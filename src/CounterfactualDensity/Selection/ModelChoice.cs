using CounterfactualDensity.Inference;
using CounterfactualDensity.Models;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Projection;

namespace CounterfactualDensity.Selection;

/// <summary>Picks one of an arm's candidates by its held-out risk, or aggregates them.</summary>
internal static class ModelChoice
{
    public const string NoHeldOutRows = "There are too few rows to score models on held-out data.";

    /// <param name="halves">As given to <see cref="Candidate.Fit"/>.</param>
    public static ArmModel Choose(
        CrossFit fit,
        IReadOnlyList<CrossFit>? halves,
        int arm,
        IReadOnlyList<CandidateFit> candidates,
        SelectionSettings settings,
        double level
    )
    {
        ArgumentOutOfRangeException.ThrowIfZero(candidates.Count);
        var density = ArmDensity.Of(fit, arm);
        var fitted = candidates.Where(candidate => candidate.Projection.Failure is null).ToArray();
        if (fitted.Length == 0)
            return new ArmModel(
                "",
                null,
                "No model could be fitted. " + Smallest(candidates).Projection.Failure,
                Results([], [], null),
                null
            );

        var scored = Array.FindAll(fitted, candidate => double.IsFinite(candidate.Score.Risk));

        // A risk comes from the folds' own fits, which need not have the spike that the fit to all rows has.
        if (!Array.TrueForAll(scored, HasCollapsed))
            scored = Array.FindAll(scored, candidate => !HasCollapsed(candidate));
        if (scored.Length > 1 && settings.Rule is SelectionRule.Convex or SelectionRule.Linear)
        {
            var (weights, curve) = Aggregation.Of(
                density,
                ValidationSplit.Of(density, halves),
                halves is not null,
                scored,
                settings
            );
            var doubtful = scored
                .Where((candidate, index) => weights[index] != 0 && candidate.Projection.Caution is not null)
                .FirstOrDefault();
            var warning = doubtful is null
                ? null
                : $"The aggregate includes {doubtful.Model.Name()}. {doubtful.Projection.Caution}";
            var name = settings.Rule == SelectionRule.Convex ? "aggregate/convex" : "aggregate/linear";
            var largest = scored
                .Where((_, index) => weights[index] != 0)
                .Max(candidate => candidate.Projection.Parameters.Length);
            return new ArmModel(
                name,
                warning,
                null,
                Results(scored, weights, null),
                new FittedDensity(density, curve, largest)
            );
        }

        var chosen = scored.Length == 0 ? Smallest(fitted) : Select(density, scored, settings.Rule);
        var caution =
            scored.Length == 0 && fitted.Length > 1
                ? NoHeldOutRows + " The smallest is shown."
                : chosen.Projection.Caution;
        var single = LinearisedCurve
            .Of(density.Family(chosen.Model), chosen.Projection.Parameters, chosen.Projection.Jacobian)
            .MadeValid(density);
        return new ArmModel(
            chosen.Model.Name(),
            caution,
            null,
            Results([chosen], [1], chosen),
            new FittedDensity(density, single, chosen.Projection.Parameters.Length)
        );

        CandidateResult[] Results(CandidateFit[] used, double[] weights, CandidateFit? alone)
        {
            var criticalValue = fit.Student(arm).CriticalValue(level);
            return
            [
                .. candidates.Select(candidate =>
                {
                    var place = Array.FindIndex(used, other => ReferenceEquals(other, candidate));
                    return new CandidateResult(
                        density,
                        candidate,
                        place < 0 ? 0 : weights[place],
                        ReferenceEquals(candidate, alone),
                        level,
                        criticalValue
                    );
                }),
            ];
        }
    }

    private static bool HasCollapsed(CandidateFit candidate) =>
        candidate.Model.Family == ModelFamily.Mixture && GaussianMixture.HasCollapsed(candidate.Projection.Parameters);

    private static CandidateFit Select(ArmDensity density, CandidateFit[] scored, SelectionRule rule)
    {
        var best = scored[0];
        foreach (var candidate in scored)
            best = candidate.Score.Risk < best.Score.Risk ? candidate : best;
        return rule == SelectionRule.OneSE ? Smallest(Array.FindAll(scored, IsNearBest)) : best;

        // The one-standard-error rule (Breiman et al. 1984). The risks share most of their noise, so the standard error
        // is that of the difference.
        bool IsNearBest(CandidateFit candidate) =>
            candidate.Score.Risk - best.Score.Risk
            <= density.StandardError(VectorMath.Difference(candidate.Score.RiskGradient, best.Score.RiskGradient));
    }

    // The fewest parameters, then the least risk, then the first.
    private static CandidateFit Smallest(IReadOnlyList<CandidateFit> candidates)
    {
        var smallest = candidates[0];
        foreach (var candidate in candidates)
        {
            var extra = DensityFamily.ParameterCount(candidate.Model) - DensityFamily.ParameterCount(smallest.Model);
            if (extra < 0 || (extra == 0 && candidate.Score.Risk < smallest.Score.Risk))
                smallest = candidate;
        }

        return smallest;
    }
}
