using CounterfactualDensity.Inference;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Effects;

/// <summary>
/// Tests whether an effect is the same in the disjoint subgroups of one column. With delta_g a subgroup's effect, W_g
/// its covariance and w_g = 1 / tr W_g, the statistic is Q = sum of w_g |delta_g - weighted mean|^2, over its mean
/// under the null hypothesis. For the mean difference this is the analysis of variance for unequal variances
/// (Welch 1951).
/// </summary>
internal static class HeterogeneityTest
{
    /// <param name="all">The same outcome on all rows, which shows how subgroups that share clusters covary.</param>
    public static Estimate OfMeans(
        SubgroupEffect all,
        IReadOnlyList<SubgroupEffect> subgroups,
        int arm,
        int reference
    ) => Run(all, subgroups, effect => effect.Mean, arm, reference);

    /// <summary>As <see cref="OfMeans"/>, for the whole difference between the arms' distributions.</summary>
    public static Estimate OfDistributions(
        OutcomeGrid grid,
        SubgroupEffect all,
        IReadOnlyList<SubgroupEffect> subgroups,
        int arm,
        int reference
    )
    {
        var scales = TestFunctions.Scales(grid, all.Total, arm, reference);
        return Run(all, subgroups, effect => effect.Distribution.Scaled(scales), arm, reference);
    }

    private static Estimate Run(
        SubgroupEffect all,
        IReadOnlyList<SubgroupEffect> subgroups,
        Func<SubgroupEffect, LinearContrast> contrastOf,
        int arm,
        int reference
    )
    {
        var overall = contrastOf(all);
        Group[] groups =
        [
            .. subgroups
                .Where(effect => overall.Delta.Length > 0 && Evidence.HasVariance(effect.Total, arm, reference))
                .Select(effect => new Group(effect.Total, contrastOf(effect)))
                .Where(group => group.Spectrum.Third > 0),
        ];
        if (groups.Length < 2)
            return Evidence.Missing(
                "Fewer than two subgroups have varying outcomes in both arms, so there is nothing to compare."
            );

        var precision = groups.Sum(group => group.Precision);
        var centre = new double[overall.Delta.Length];
        foreach (var group in groups)
            VectorMath.AddScaled(centre, group.Precision / precision, group.Contrast.Delta);
        var spread = groups.Sum(group =>
            group.Precision * centre.Select((mean, term) => Math.Pow(group.Contrast.Delta[term] - mean, 2)).Sum()
        );

        var clustered = all.Total.Units < all.Total.Rows;
        var covered = groups.Sum(group => group.Total.Weight) > Tuning.LeastCoveredShare * all.Total.Weight;
        if (clustered && covered)
            spread /= 1 - Math.Min(0, MeanCorrelation(all.Total, groups, overall));

        // Welch's allowance for weights that are themselves estimates.
        var count = (double)groups.Length;
        var noise = groups.Sum(group =>
            Math.Pow(1 - group.Precision / precision, 2) / (group.Contrast.DegreesOfFreedom * group.Spectrum.Dimension)
        );
        var inflation = 1 + 2 * (count - 2) * noise / (count * count - 1);
        var freedom = (count * count - 1) / (3 * noise);
        var pValue = NullSpectrum(groups, precision).Tail(spread / inflation, freedom);

        var test = new Estimate(spread / (count - 1), double.NaN, double.NaN, double.NaN, pValue)
            .WithCaution(
                groups.Length < subgroups.Count(effect => effect.Total.Rows > 0)
                    ? "Subgroups without varying outcomes in both arms are left out of this test."
                    : null
            )
            .WithCaution(
                clustered && !covered
                    ? "The subgroups may share clusters, "
                        + "which this test cannot allow for because many rows are in none of them."
                    : null
            );
        return groups.Aggregate(test, (result, group) => result.Checked(group.Total, arm, reference));
    }

    // The variance of the overall effect is that of the subgroups' weighted sum, so what it lacks or has to spare is
    // their covariance. Shared clusters usually make it positive, and the test is then conservative as it stands.
    private static double MeanCorrelation(InfluenceSums all, Group[] groups, LinearContrast overall)
    {
        var errors = Array.ConvertAll(groups, group =>
            group.Total.Weight / all.Weight * Math.Sqrt(group.Spectrum.First)
        );
        var independent = errors.Sum(error => error * error);
        var fullyCorrelated = Math.Pow(errors.Sum(), 2);
        var correlation = (Spectrum.Trace(overall.Covariance) - independent) / (fullyCorrelated - independent);
        return Math.Max(-1.0 / (groups.Length - 1), correlation);
    }

    // Q's weights are the eigenvalues of P V, where V has the blocks V_g = w_g W_g and P removes the weighted mean.
    // With A_k = sum of s_g V_g^k for the shares s_g = w_g / sum of w, their power sums need no matrix larger than a
    // block.
    private static Spectrum NullSpectrum(Group[] groups, double precision)
    {
        var terms = groups[0].Contrast.Delta.Length;
        var mixed = Matrix.Zero(terms, terms);
        foreach (var group in groups)
        {
            for (var row = 0; row < terms; row++)
                VectorMath.AddScaled(
                    mixed[row],
                    group.Precision * group.Precision / precision,
                    group.Contrast.Covariance[row]
                );
        }

        var mixture = Spectrum.Of(mixed);
        var second = mixture.Second;
        var third = -mixture.Third;
        foreach (var group in groups)
        {
            var weight = group.Precision;
            var share = group.Precision / precision;
            second += (1 - 2 * share) * weight * weight * group.Spectrum.Second;
            var squared = Matrix.Product(group.Contrast.Covariance, group.Contrast.Covariance);
            var own = (1 - 3 * share) * Math.Pow(weight, 3) * group.Spectrum.Third;
            var crossed = 3 * share * weight * weight * Spectrum.TraceOfProduct(squared, mixed);
            third += own + crossed;
        }

        return new Spectrum(groups.Length - 1, second, third);
    }

    private sealed record Group(InfluenceSums Total, LinearContrast Contrast)
    {
        public Spectrum Spectrum { get; } = Spectrum.Of(Contrast.Covariance);

        public double Precision => 1 / Spectrum.First;
    }
}
