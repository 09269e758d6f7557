using System.Runtime.CompilerServices;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Projection;

namespace CounterfactualDensity.Selection;

/// <summary>Rows on which candidates are fitted, and other rows on which they are scored.</summary>
/// <param name="HeldOut">The held-out rows' signed density, with the training rows' pilot.</param>
/// <param name="Share">The split's weight in an average. The shares add up to one.</param>
internal sealed record ValidationSplit(Target Training, Target HeldOut, double Share)
{
    private static readonly ConditionalWeakTable<ArmDensity, ValidationSplit[]> FoldSplits = [];

    /// <summary>
    /// Each fold of each repeat against the others, or each half against the other. Splits that lack rows are left out.
    /// </summary>
    public static ValidationSplit[] Of(ArmDensity arm, IReadOnlyList<CrossFit>? halves)
    {
        if (halves is null)
            return FoldSplits.GetValue(arm, ByFold);
        if (halves.Count != 2)
            throw new ArgumentException("Nested selection needs exactly two halves.", nameof(halves));
        var first = ArmDensity.Of(halves[0], arm.Arm);
        var second = ArmDensity.Of(halves[1], arm.Arm);
        if (!first.Part.Exists || !second.Part.Exists || first.Observations == 0 || second.Observations == 0)
            return [];
        return [Between(first.Target, second.Target.Signed, 0.5), Between(second.Target, first.Target.Signed, 0.5)];
    }

    private static ValidationSplit Between(Target training, double[] heldOut, double share) =>
        new(training, new Target(heldOut, training.Pilot), share);

    private static ValidationSplit[] ByFold(ArmDensity arm) =>
        Array.ConvertAll(arm.Folds, fold => Between(arm.Pilot.Of(fold.Others), fold.Own, fold.Share));
}
