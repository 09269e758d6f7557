using CounterfactualDensity.Inference;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pilot;

namespace CounterfactualDensity.Projection;

/// <summary>An arm's signed density at the nodes, from one fold and from all the others.</summary>
/// <param name="Share">The fold's weight in an average over folds and repeats. The shares add up to one.</param>
internal sealed record FoldDensity(double[] Others, double[] Own, double Share)
{
    /// <summary>Every fold of every repeat, but for those that are empty or leave no density to the others.</summary>
    /// <param name="all">The arm's continuous part from all rows.</param>
    public static FoldDensity[] Of(CrossFit fit, int arm, Quadrature quadrature, ContinuousPart all)
    {
        var folds = new List<FoldDensity>();
        var total = 0.0;
        for (var repeat = 0; repeat < fit.Repeats && all.Exists; repeat++)
        {
            for (var fold = 0; fold < fit.Folds && fit.Folds > 1; fold++)
            {
                var own = fit.Fold(repeat, fold);
                var others = new ContinuousPart(quadrature, fit.Without(repeat, fold).MeanOf(arm));
                if (own.Weight <= 0 || !others.Exists)
                    continue;

                // A small fold's own mass can be zero or negative, so the division by it is linearised around all the
                // rows.
                var density = VectorMath.Scaled(1 / all.Mass, quadrature.Density(own.MeanOf(arm)));
                VectorMath.AddScaled(density, 1 - quadrature.Integrate(density), all.Density);
                folds.Add(new FoldDensity(others.Density, density, own.Weight));
                total += own.Weight;
            }
        }

        return [.. folds.ConvertAll(fold => fold with { Share = fold.Share / total })];
    }
}
