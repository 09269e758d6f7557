using CounterfactualDensity.Inference;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Effects;

/// <summary>
/// All that a <see cref="HeterogeneityTest"/> needs of one arm against the reference in one subgroup. It is small, and
/// does not depend on the other subgroups.
/// </summary>
/// <param name="Total">The subgroup's counts and weights, without scores.</param>
/// <param name="Distribution">On <see cref="TestFunctions.Unscaled"/>.</param>
internal sealed record SubgroupEffect(InfluenceSums Total, LinearContrast Mean, LinearContrast Distribution)
{
    public static SubgroupEffect Of(CrossFit fit, int arm, int reference) =>
        new(
            fit.Total.WithoutScores(),
            LinearContrast.Of(fit, [Means.Coefficients(fit.Grid)], arm, reference),
            LinearContrast.Of(fit, TestFunctions.Unscaled(fit.Grid), arm, reference)
        );

    public static SubgroupEffect Read(BinaryReader reader) =>
        new(InfluenceSums.Read(reader), LinearContrast.Read(reader), LinearContrast.Read(reader));

    public void Write(BinaryWriter writer)
    {
        Total.Write(writer);
        Mean.Write(writer);
        Distribution.Write(writer);
    }
}
