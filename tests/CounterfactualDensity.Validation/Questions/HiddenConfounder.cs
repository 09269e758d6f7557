using CounterfactualDensity.Numerics;
using MathNet.Numerics.Distributions;

namespace CounterfactualDensity.Validation.Questions;

/// <summary>
/// An unseen yes/no trait that multiplies the odds of treatment by exactly L or 1 / L, and decides which tail of its
/// law each potential outcome is in. No confounder of that strength does more harm, so the truth lies on a sharp bound.
/// </summary>
/// <param name="Direction">
/// 1 if the trait raises outcomes, which puts the truth on the low bound, or -1. The data have the same law either way.
/// </param>
internal sealed record HiddenConfounder(double Odds, int Direction = 1)
{
    /// <summary>Each arm's noise. That of the person's own arm stays standard normal.</summary>
    public double[] Confound(double[] noise, int arm, RandomStream random)
    {
        var hasTrait = random.NextUniform() < Prevalence(arm);
        return [.. noise.Select((own, under) => Direction * InTail(own, Prevalence(under), hasTrait))];
    }

    private static double InTail(double noise, double prevalence, bool hasTrait)
    {
        var rank = Normal.CDF(0, 1, noise);
        return hasTrait ? -Normal.InvCDF(0, 1, prevalence * (1 - rank)) : Normal.InvCDF(0, 1, (1 - prevalence) * rank);
    }

    private double Prevalence(int arm) => (arm == 1 ? Odds : 1) / (1 + Odds);
}
