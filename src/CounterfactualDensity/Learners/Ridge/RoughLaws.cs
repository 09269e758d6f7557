using System.Runtime.Intrinsics;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Learners;

/// <summary>
/// A first guess at each arm's counterfactual law, on which its <see cref="LawComponents"/> are built. The arms share
/// coefficients, so a component must mean the same in each. Built on the observed laws, the components would be set
/// apart by the very confounding that they are to remove.
/// </summary>
internal static class RoughLaws
{
    private const double LargestTilt = 2;

    /// <summary>
    /// Each arm's observed share of each slot: [arm][Slots]. An arm without rows gets those of all rows.
    /// </summary>
    public static double[][] Observed(Sample sample, double[] y, OutcomeGrid grid)
    {
        var weights = Matrix.Zero(sample.Rows.Arms, grid.Slots);
        for (var row = 0; row < y.Length; row++)
            weights[sample.Rows.Arm[row]][grid.SlotOf(y[row])] += sample.Weight[row];
        var all = Matrix.Combine(Array.ConvertAll(weights, _ => 1.0), weights);
        return Array.ConvertAll(weights, own => Normalised(own.Sum() > 0 ? own : all));
    }

    /// <summary>
    /// The observed laws, each tilted exponentially (Efron 1981) until its mean normal score is what a linear
    /// regression on the covariates and the arm gives for all rows.
    /// </summary>
    public static double[][] Adjusted(Sample sample, double[] y, OutcomeGrid grid)
    {
        var observed = Observed(sample, y, grid);
        var armWeights = new double[observed.Length];
        for (var row = 0; row < y.Length; row++)
            armWeights[sample.Rows.Arm[row]] += sample.Weight[row];
        var shares = Normalised(armWeights);
        var scores = LawComponents.NormalScores(grid, Matrix.Combine(shares, observed));

        var targets = Array.ConvertAll(y, own => Vector256.CreateScalar((float)scores[grid.SlotOf(own)]));
        var intercepts = Array.ConvertAll(ResidualRidge.Intercepts(sample, targets), lanes => (double)lanes[0]);
        var common = VectorMath.Dot(Matrix.Apply(observed, scores), shares) - VectorMath.Dot(intercepts, shares);
        return [.. observed.Select((law, arm) => Tilted(law, scores, intercepts[arm] + common))];
    }

    private static double[] Tilted(double[] law, double[] scores, double mean)
    {
        return By(
            Bisection.LeastValue(-LargestTilt, LargestTilt, 10, tilt => VectorMath.Dot(By(tilt), scores) >= mean)
        );

        double[] By(double tilt) => Normalised([.. law.Zip(scores, (share, score) => share * Math.Exp(tilt * score))]);
    }

    private static double[] Normalised(double[] weights) => VectorMath.Scaled(1 / weights.Sum(), weights);
}
