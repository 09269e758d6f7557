using System.Runtime.CompilerServices;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Models;
using CounterfactualDensity.Pilot;
using CounterfactualDensity.Projection;

namespace CounterfactualDensity.Selection;

/// <summary>Rows on which candidates are fitted, and other rows on which they are scored.</summary>
/// <param name="HeldOut">The held-out rows' signed density, with the training rows' pilot.</param>
/// <param name="Share">The split's weight in an average. The shares add up to one.</param>
internal sealed record Split(Target Training, Target HeldOut, double Share)
{
    private static readonly ConditionalWeakTable<ArmDensity, Split[]> FoldSplits = [];

    /// <summary>Each fold of each repeat against the others, or each half against the other. Splits that lack rows are left out.</summary>
    public static Split[] Of(ArmDensity arm, IReadOnlyList<CrossFit>? halves)
    {
        if (halves is null) return FoldSplits.GetValue(arm, ByFold);
        if (halves.Count != 2) throw new ArgumentException("Nested selection needs exactly two halves.", nameof(halves));
        var (first, second) = (ArmDensity.Of(halves[0], arm.Arm), ArmDensity.Of(halves[1], arm.Arm));
        if (!first.Part.Exists || !second.Part.Exists || first.Observations == 0 || second.Observations == 0) return [];
        return [Between(first.Target, second.Target.Signed, 0.5), Between(second.Target, first.Target.Signed, 0.5)];
    }

    private static Split Between(Target training, double[] heldOut, double share) => new(training, new Target(heldOut, training.Pilot), share);

    private static Split[] ByFold(ArmDensity arm)
    {
        var (splits, total) = (new List<Split>(), 0.0);
        for (var repeat = 0; repeat < arm.Fit.Repeats; repeat++)
        {
            for (var fold = 0; fold < arm.Fit.Folds; fold++)
            {
                var (heldOut, others) = (arm.Fit.Fold(repeat, fold), arm.Fit.Without(repeat, fold));
                if (heldOut.Weight <= 0 || !new ContinuousPart(arm.Quadrature, others.MeanOf(arm.Arm)).Exists) continue;
                splits.Add(Between(arm.TargetOf(others.MeanOf(arm.Arm)), Normalised(arm, heldOut.MeanOf(arm.Arm)), heldOut.Weight));
                total += heldOut.Weight;
            }
        }

        return [.. splits.ConvertAll(split => split with { Share = split.Share / total })];
    }

    // A small fold's own mass can be zero or negative, so the division by it is linearised around all the rows.
    private static double[] Normalised(ArmDensity arm, ReadOnlySpan<double> features)
    {
        var density = Matrix.Scaled(1 / arm.Part.Mass, arm.Quadrature.Density(features));
        Matrix.AddScaled(density, 1 - arm.Quadrature.Integrate(density), arm.Part.Density);
        return density;
    }
}
