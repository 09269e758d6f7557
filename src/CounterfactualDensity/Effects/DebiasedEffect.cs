using System.Numerics.Tensors;
using CounterfactualDensity.Distances;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Effects;

/// <summary>
/// The distance between the arms' doubly robust series, less what their noise adds to it: see <see cref="Calibration"/>.
/// For L2 that is |delta|^2 - tr W. The estimate is not cut off at zero, which would bias it.
/// </summary>
internal static class DebiasedEffect
{
    private const double FewRows = 3;
    private const double TailInErrors = 0.5;
    private const double TailShare = 0.25;

    public static Estimate Fit(CrossFit fit, int arm, int reference, DistanceKind kind, SplineSeries series, LawDistance distance, double level, ulong seed)
    {
        var critical = fit.CriticalValue(level);
        double[] repeats =
        [
            .. Enumerable.Range(0, fit.Repeats).Select(fit.Repeat)
                .Select(means => distance.Between(distance.Floor(series.Law(means.MeanOf(arm))), distance.Floor(series.Law(means.MeanOf(reference))))),
        ];
        var (observed, splitVariance) = Splits.Pool(repeats);
        if (kind == DistanceKind.L2)
        {
            Linearised[] terms = [.. series.Coefficients.Select(term => fit.MeanOf(arm, term) - fit.MeanOf(reference, term))];
            var covariance = fit.CovarianceWithinSplit(Array.ConvertAll(terms, term => term.Gradient));
            var quadratic = new QuadraticNoise(Array.ConvertAll(terms, term => term.Value), covariance);
            return Calibration.Invert(observed, splitVariance, critical, stretch => quadratic.At(stretch, critical));
        }

        var joint = fit.CovarianceWithinSplit([.. series.Coefficients.Select(term => fit.Stack(arm, term)), .. series.Coefficients.Select(term => fit.Stack(reference, term))]);
        var noise = new SimulatedNoise(distance, series, joint, seed);
        var (p, q) = (distance.Floor(series.Law(fit.Pooled.MeanOf(arm))), distance.Floor(series.Law(fit.Pooled.MeanOf(reference))));
        var estimate = Calibration.Invert(observed, splitVariance, critical, stretch => noise.At(Stretched(distance, p, q, stretch), Stretched(distance, q, p, stretch), critical));
        return estimate.WithCaution(ThinTailCaution(distance, p, q, estimate));
    }

    /// <summary>The law that is halfway to the other at stretch 0 and is itself at 1. It moves on the log scale where it must stay positive.</summary>
    private static double[] Stretched(LawDistance distance, double[] law, double[] other, double stretch)
    {
        var (moved, towards) = (new double[law.Length], (1 - stretch) / 2);
        for (var point = 0; point < law.Length; point++)
            moved[point] = distance.NeedsPositive ? law[point] * Math.Pow(other[point] / law[point], towards) : double.Lerp(law[point], other[point], towards);
        if (!distance.NeedsPositive) return moved;
        var mass = double.Lerp(TensorPrimitives.Dot<double>(distance.Weights, law), TensorPrimitives.Dot<double>(distance.Weights, other), Math.Max(towards, 0));
        TensorPrimitives.Divide(moved, TensorPrimitives.Dot<double>(distance.Weights, moved) / mass, moved);
        return moved;
    }

    // The data cannot tell no observation from a few. If that choice moves the distance, so could anything in the unseen tail.
    private static string? ThinTailCaution(LawDistance distance, double[] p, double[] q, Estimate estimate)
    {
        var thin = distance.Between(p, q);
        var change = thin - distance.Between(distance.Floor([.. p], FewRows), distance.Floor([.. q], FewRows));
        return change > TailInErrors * estimate.StandardError || change > TailShare * thin
            ? "This distance is ruled by values that one arm almost never has, so it may be far from the truth. The l2 and tv distances do not depend on such tails."
            : null;
    }
}
