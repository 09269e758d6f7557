using CounterfactualDensity.Inference;
using CounterfactualDensity.Models;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Projection;

/// <summary>
/// Why a projection cannot be fitted, or should not be trusted. No message gives a count, which may be a small cell.
/// </summary>
internal static class FitMessages
{
    public const string NoDensity =
        "The fit has a spike where there are no outcomes to hold it down, so it is no density. Try a smaller size.";

    public const string NotConverged = "The fit did not converge. Try a smaller size, or the l2 distance.";

    public const string SpareComponent =
        "A mixture with one component fewer fits about as well, so the data do not determine the components, "
        + "and their intervals span all values. Try fewer components.";

    private const int ObservationsPerParameter = 10;
    private const double MostUnsolvedShare = 0.15;

    // Parameters are logarithms or on the unit scale, so over this much the density is far from linear in them.
    private const double LargestStandardError = 0.75;

    // The most that the pilot's noise may be, in widths of a distance's corner. Beyond it, the noise does the
    // smoothing.
    private const double SharpestCorner = 3;

    // Of a coefficient's squared error. A distance with a corner is far from linear even where its intervals hold.
    private const double MostNonlinearShare = 0.4;
    private const double MostNonlinearShareWithCorner = 0.65;

    // The standard errors between two solutions that count as quite different.
    private const double FarErrors = 3;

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
            FitStatus.OnFloor => "The fit sits on the constraint that keeps its density positive, "
                + "so its intervals may not hold. Try the l2 distance, or another family or size.",
            FitStatus.OnBound => "A component sits on the limit of its weight, mean or spread, "
                + "so the intervals may not hold. Try fewer components, or another family.",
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
        ProjectionBootstrap bootstrap,
        double[][] jacobian,
        double[][] covariance
    )
    {
        var corner = projector.Distance.Corner;
        if (corner is not null && corner.Sharpness * bootstrap.PilotNoise > SharpestCorner)
            return corner.Caution;
        var distant = solution.OtherMinima.Where(other => IsFar(projector.Family, solution, other, covariance));
        if (distant.Any(other => !IsClearlyWorse(arm, solution, other)))
            return "Quite different coefficients fit about as well, and the intervals do not allow for that. "
                + "Try another size or family.";
        if (bootstrap.UnsolvedShare > MostUnsolvedShare)
            return "Within its sampling error the fit often meets a constraint or has no solution, "
                + "so its intervals may not hold. Try a smaller size, or another family.";

        var isNonlinear =
            bootstrap.NonlinearShare > (corner is null ? MostNonlinearShare : MostNonlinearShareWithCorner);
        if (isNonlinear || Array.Exists(jacobian, row => arm.StandardError(row) > LargestStandardError))
            return "The data determine these coefficients poorly, so their intervals may not hold. "
                + "Try a smaller size, or another family or distance.";
        return null;
    }

    /// <summary>
    /// Whether a mixture might do without a component. That one could then have any mean and spread at weight zero, or
    /// copy another at any weight, so no bounded interval for them can hold.
    /// </summary>
    public static bool HasSpareComponent(ArmDensity arm, ModelSpec model, Solution solution)
    {
        if (model is not { Family: ModelFamily.Mixture, Size: > 1 })
            return false;
        var smaller = new Projector(arm.Family(model with { Size = model.Size - 1 }), model.Distance).Solve(arm.Target);
        return smaller.Status != FitStatus.NotConverged && !IsClearlyWorse(arm, solution, smaller);
    }

    private static bool IsFar(DensityFamily family, Solution best, Solution alternative, double[][] covariance)
    {
        var gaps = VectorMath.Difference(
            family.Report(alternative.Parameters).Values,
            family.Report(best.Parameters).Values
        );
        return gaps.Where((gap, term) => gap * gap > FarErrors * FarErrors * covariance[term][term]).Any();
    }

    // Judged by the standard error of the difference between their one-step distances.
    private static bool IsClearlyWorse(ArmDensity arm, Solution best, Solution alternative)
    {
        var distance = best.Objective.Distance;
        var one = best.Objective.Family.Evaluate(best.Parameters).Density;
        var other = alternative.Objective.Family.Evaluate(alternative.Parameters).Density;
        var influence = new double[one.Length];
        for (var node = 0; node < one.Length; node++)
        {
            var pilot = arm.Target.Pilot[node];
            influence[node] = distance.At(pilot, other[node]).P - distance.At(pilot, one[node]).P;
        }

        return alternative.Value - best.Value
            > Tuning.ClearlyWorseErrors * arm.StandardError(arm.Part.Gradient(influence));
    }
}
