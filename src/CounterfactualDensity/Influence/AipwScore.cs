using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Influence;

/// <summary>
/// Augmented inverse probability weighting for the whole population (Robins, Rotnitzky and Zhao 1994):
/// psi_a = mu_a(X) + 1(A = a, Y observed) / pi_a(X) * (h(Y) - mu_a(X)), with pi_a = P(A = a, Y observed | X), clipped.
/// </summary>
/// <param name="clip">The least probability by which a row is divided.</param>
/// <param name="scaleClip">
/// Whether that is for an arm with half of the rows, and a smaller arm's falls with its share. Otherwise most of a
/// small arm's rows are clipped, and its standard error with them.
/// </param>
internal sealed class AipwScore(double clip, bool scaleClip = false) : IScore
{
    public const double DefaultClip = 0.01;

    // Clipping guards against errors of estimation, so a known propensity is exempt.
    public double Floor(HeldOutBlock block, int row, int arm)
    {
        var known = block.IsPropensityKnown ? block.Propensity(row, arm) : 1;
        var scale = scaleClip ? Math.Min(1, 2 * block.Share(arm) / known) : 1;
        return known * clip * scale;
    }

    public ScoreWeights Evaluate(HeldOutBlock block, int row, Span<double> psi)
    {
        block.Mu(row).CopyTo(psi);
        var y = block.Y[row];
        if (double.IsNaN(y))
            return new ScoreWeights(Population: 1, Residual: 0);

        var arm = block.Rows.Arm[row];
        var inverse = 1 / Math.Max(block.ObservedInArm(row, arm), Floor(block, row, arm));
        var own = psi.Slice(arm * block.Grid.Features, block.Grid.Features);
        VectorMath.AddScaled(own, -inverse, own);
        block.AddFeatures(row, inverse, own);
        return new ScoreWeights(Population: 1, Residual: inverse);
    }
}
