using CounterfactualDensity.Models;

namespace CounterfactualDensity.Projection;

/// <summary>Why a projection cannot be fitted, or should not be trusted. No message gives a count, which may be a small cell.</summary>
internal static class FitMessages
{
    public const string NotConverged = "The fit did not converge. Try a smaller size, or the l2 distance.";

    private const int ObservationsPerParameter = 10;

    public static string? Obstacle(ArmDensity arm, ModelSpec model)
    {
        if (!arm.Part.Exists || arm.Observations == 0) return "The arm has no outcomes inside the range and off the atoms, so it has no density to fit.";
        var parameters = DensityFamily.ParameterCount(model);
        if (parameters >= arm.Observations) return "The arm has too few observed outcomes for a model of this size.";
        return parameters > arm.Fit.Grid.Cells ? "The outcome has too few distinct values for a model of this size." : null;
    }

    public static string? Caution(ArmDensity arm, ModelSpec model, Solution solution)
    {
        if (solution.Status == FitStatus.OnFloor)
            return "The fit sits on the constraint that keeps its density positive, so its intervals may not hold. Try the l2 distance, or another family or size.";
        if (solution.Status == FitStatus.OnBound)
            return "A component sits on the limit of its weight, mean or spread, so the intervals may not hold. Try fewer components, or another family.";
        if (arm.Observations < ObservationsPerParameter * Math.Max(3, solution.Parameters.Length))
            return "The arm has few observed outcomes for a model of this size, so its intervals may be too narrow.";
        return null;
    }
}
