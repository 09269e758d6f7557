using System.Numerics.Tensors;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Inference;

/// <summary>The mean of some scores over all repeats, with its covariance.</summary>
internal sealed class PooledMoments
{
    /// <param name="totals">The sums of all folds, by repeat.</param>
    public PooledMoments(InfluenceSums[] totals)
    {
        Totals = totals;
        Pooled = FeatureMeans.Of(totals);
        SamplingCovariance = new double[Size * Size];
        foreach (var total in totals)
            AddSamplingCovariance(total);
        MeanCovariance = Repeats == 1 ? SamplingCovariance : WithSplitVariation(totals);
    }

    public InfluenceSums[] Totals { get; }

    public FeatureMeans Pooled { get; }

    /// <summary>The covariance of <see cref="Pooled"/>'s mean from sampling alone, row-major: [Size * Size].</summary>
    public double[] SamplingCovariance { get; }

    /// <summary>
    /// <see cref="SamplingCovariance"/> plus the variation between repeats (Chernozhukov et al. 2018). Intervals use
    /// this one.
    /// </summary>
    public double[] MeanCovariance { get; }

    public int Size => Totals[0].Size;

    private int Repeats => Totals.Length;

    // A heavy unit pulls theta toward itself and so hides part of its own residual. With shares h_u = W_u / sum of W,
    // and a unit's variance in proportion to W_u^2, this fraction of the sum of squares is left: 1 - 1 / U for equal
    // units.
    private static double VisibleVariation(InfluenceSums total)
    {
        var squares = total.SquaredWeight / (total.Weight * total.Weight);
        var cubesOverSquares = Math.Max(total.CubedWeight / (total.SquaredWeight * total.Weight), squares);
        return Math.Max(1 - 2 * cubesOverSquares + squares, 1e-6);
    }

    // theta is a ratio, so Cov = sum of (S_u - W_u theta)(S_u - W_u theta)' / (sum of W_u)^2 / VisibleVariation.
    private void AddSamplingCovariance(InfluenceSums total)
    {
        if (total.Units < 2 || total.Weight == 0)
            return;
        var theta = FeatureMeans.Of([total]).Mean;
        var scale = 1 / VisibleVariation(total) / (total.Weight * total.Weight) / Repeats;
        for (var row = 0; row < Size; row++)
        {
            for (var column = 0; column <= row; column++)
            {
                var centred =
                    total.Products[OuterProducts.Index(row, column)]
                    - theta[row] * total.WeightedPsi[column]
                    - total.WeightedPsi[row] * theta[column]
                    + total.SquaredWeight * theta[row] * theta[column];
                SamplingCovariance[row * Size + column] += scale * centred;
                SamplingCovariance[column * Size + row] = SamplingCovariance[row * Size + column];
            }
        }
    }

    private double[] WithSplitVariation(InfluenceSums[] totals)
    {
        var covariance = (double[])SamplingCovariance.Clone();
        foreach (var total in totals)
        {
            var deviation = FeatureMeans.Of([total]).Mean;
            TensorPrimitives.Subtract(deviation, Pooled.Mean, deviation);
            for (var row = 0; row < Size; row++)
            {
                var target = covariance.AsSpan(row * Size, Size);
                TensorPrimitives.MultiplyAdd(deviation, deviation[row] / Repeats, target, target);
            }
        }

        return covariance;
    }
}
