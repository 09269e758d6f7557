using System.Numerics.Tensors;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Influence;

/// <summary>How much a row counts in a score, apart from its sampling weight.</summary>
/// <param name="Tilt">See <see cref="Influence.Population.Tilt"/>.</param>
/// <param name="Population">Its weight w in the target population. The estimate is sum of psi over sum of w.</param>
/// <param name="Residual">The factor on h(Y) - mu in its own arm, such as t / pi. Zero without an outcome.</param>
internal readonly record struct ScoreWeights(double Tilt, double Population, double Residual);

/// <summary>
/// Augmented inverse probability weighting (Robins, Rotnitzky and Zhao 1994), with the tilt t and the weight w of a
/// <see cref="Influence.Population"/>: psi_a = w mu_a(X) + t 1(A = a, Y observed) / pi_a(X) * (h(Y) - mu_a(X)), with
/// pi_a = P(A = a, Y observed | X), clipped.
/// </summary>
/// <param name="clip">The least probability by which a row is divided.</param>
/// <param name="scaleClip">
/// Whether that is for an arm with half of the rows, and a smaller arm's falls with its share. Otherwise most of a
/// small arm's rows are clipped, and its standard error with them. It also rises to the
/// <see cref="Population.LeastChance"/>.
/// </param>
internal sealed class AipwScore(double clip, bool scaleClip = false)
{
    public const double DefaultClip = 0.01;

    public Population Population { get; init; } = Population.All;

    /// <summary>
    /// The least chance of being observed in this arm by which the score divides for this row. Clipping guards against
    /// errors of estimation, so a known propensity is exempt. It bounds t / pi, so a chance that is small only where
    /// the population is thin is left as it is.
    /// </summary>
    public double Floor(HeldOutBlock block, int row, int arm, double tilt)
    {
        var known = block.IsPropensityKnown ? block.Propensity(row, arm) : 1;
        var scale = scaleClip ? Math.Min(1, 2 * block.Share(arm) / known) : 1;
        if (block.IsPropensityKnown)
            return known * clip * scale;
        return tilt * scale * (scaleClip ? Math.Max(clip, Population.LeastChance(arm)) : clip);
    }

    /// <param name="psi">Receives the row's score: [Arms * Features].</param>
    public ScoreWeights Evaluate(HeldOutBlock block, int row, Span<double> psi)
    {
        var arm = block.Rows.Arm[row];
        var tilt = Population.Tilt(block.Propensities(row));
        var weight = Population.Weight(tilt, arm, block.Propensity(row, arm), block.IsPropensityKnown);
        TensorPrimitives.Multiply(block.Mu(row), weight, psi);
        if (double.IsNaN(block.Y[row]) || tilt == 0)
            return new ScoreWeights(tilt, weight, Residual: 0);

        var inverse = tilt / Math.Max(block.ObservedInArm(row, arm), Floor(block, row, arm, tilt));
        var features = block.Grid.Features;
        var own = psi.Slice(arm * features, features);
        VectorMath.AddScaled(own, -inverse, block.Mu(row).Slice(arm * features, features));
        block.AddFeatures(row, inverse, own);
        return new ScoreWeights(tilt, weight, inverse);
    }
}
