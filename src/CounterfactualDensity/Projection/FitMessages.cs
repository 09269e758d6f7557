using CounterfactualDensity.Models;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Projection;

/// <summary>Why a projection cannot be fitted, or should not be trusted. No message gives a count, which may be a small cell.</summary>
internal static class FitMessages
{
    public const string NotConverged = "The fit did not converge. Try a smaller size, or the l2 distance.";

    public const string SpareComponent =
        "A mixture with one component fewer fits about as well, so the data do not determine the components, and their intervals span all values. Try fewer components.";

    private const int ObservationsPerParameter = 10;
    private const double MostUnsolvedReplays = 0.15;

    // Parameters are logarithms or on the unit scale, so over this much the density is far from linear in them.
    private const double LargestStandardError = 0.75;

    // The most that t times the pilot's noise may be. Beyond it, the noise smooths total variation far more than t does.
    private const double SharpestCorner = 3;

    public static string? Obstacle(ArmDensity arm, ModelSpec model)
    {
        if (!arm.Part.Exists || arm.Observations == 0)
            return "The arm has no outcomes inside the range and off the atoms, so it has no density to fit.";
        var parameters = DensityFamily.ParameterCount(model);
        if (parameters >= arm.Observations)
            return "The arm has too few observed outcomes for a model of this size.";
        return parameters > arm.Fit.Grid.Cells
            ? "The outcome has too few distinct values for a model of this size."
            : null;
    }

    /// <summary>What speaks against any fit, closed forms included.</summary>
    public static string? Caution(ArmDensity arm, Solution solution) =>
        solution.Status switch
        {
            FitStatus.OnFloor =>
                "The fit sits on the constraint that keeps its density positive, so its intervals may not hold. Try the l2 distance, or another family or size.",
            FitStatus.OnBound =>
                "A component sits on the limit of its weight, mean or spread, so the intervals may not hold. Try fewer components, or another family.",
            _ when arm.Observations < ObservationsPerParameter * Math.Max(3, solution.Parameters.Length) =>
                "The arm has few observed outcomes for a model of this size, so its intervals may be too narrow.",
            _ => null,
        };

    /// <summary>What speaks against a fit that is found by search.</summary>
    /// <param name="jacobian">d parameters / d theta, after widening.</param>
    /// <param name="covariance">Of the reported coefficients.</param>
    public static string? Instability(
        ArmDensity arm,
        Projector projector,
        Solution solution,
        ProjectionBootstrap replay,
        double[][] jacobian,
        double[][] covariance
    )
    {
        var corner = projector.Distance.Corner;
        if (corner is not null && corner.Sharpness * replay.PilotNoise > SharpestCorner)
            return corner.Caution;
        if (
            solution.OtherMinima.Any(rival =>
                IsFar(projector.Family, solution, rival, covariance) && !IsClearlyWorse(arm, solution, rival)
            )
        )
            return "Quite different coefficients fit about as well, and the intervals do not allow for that. Try another size or family.";
        if (replay.UnsolvedShare > MostUnsolvedReplays)
            return "Within its sampling error the fit often meets a constraint or has no solution, so its intervals may not hold. Try a smaller size, or another family.";

        // Total variation is far from linear even where its widened intervals hold.
        var mostNonlinear = corner is null ? 0.4 : 0.65;
        if (
            replay.NonlinearShare > mostNonlinear
            || Array.Exists(jacobian, row => arm.StandardError(row) > LargestStandardError)
        )
            return "The data determine these coefficients poorly, so their intervals may not hold. Try a smaller size, or another family or distance.";
        return null;
    }

    /// <summary>
    /// Whether a mixture might do without a component. That one could then have any mean and spread at weight zero, or copy
    /// another at any weight, so no bounded interval for them can hold.
    /// </summary>
    public static bool HasSpareComponent(ArmDensity arm, ModelSpec model, Solution solution)
    {
        if (model is not { Family: ModelFamily.Mixture, Size: > 1 })
            return false;
        var smaller = new Projector(arm.Family(model with { Size = model.Size - 1 }), model.Distance).Solve(arm.Target);
        return smaller.Status != FitStatus.NotConverged && !IsClearlyWorse(arm, solution, smaller);
    }

    private static bool IsFar(DensityFamily family, Solution best, Solution rival, double[][] covariance) =>
        VectorMath
            .Difference(family.Report(rival.Parameters).Values, family.Report(best.Parameters).Values)
            .Where((gap, term) => gap * gap > 9 * covariance[term][term])
            .Any();

    // By two standard errors of the difference between their one-step distances.
    private static bool IsClearlyWorse(ArmDensity arm, Solution best, Solution rival)
    {
        var distance = best.Objective.Distance;
        var one = best.Objective.Family.Evaluate(best.Parameters).Density;
        var other = rival.Objective.Family.Evaluate(rival.Parameters).Density;
        var influence = new double[one.Length];
        for (var node = 0; node < one.Length; node++)
            influence[node] =
                distance.At(arm.Target.Pilot[node], other[node]).P - distance.At(arm.Target.Pilot[node], one[node]).P;
        return rival.Value - best.Value > 2 * arm.StandardError(arm.Part.Gradient(influence));
    }
}
