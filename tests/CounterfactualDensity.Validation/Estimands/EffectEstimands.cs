using CounterfactualDensity.Distances;
using CounterfactualDensity.Effects;
using static CounterfactualDensity.Validation.Estimands.Replication;

namespace CounterfactualDensity.Validation.Estimands;

internal static class EffectEstimands
{
    public const string Rejections = "equality test rejects";

    public static IEnumerable<Verdict> Score(Replication study)
    {
        foreach (var distance in Enum.GetValues<DistanceKind>().Select(kind => KnownDistances.Of(kind)))
        {
            var estimate = DensityEffect
                .Fit(study.Fit, 1, 0, distance, new EffectSettings(), Level, study.Seed)
                .Estimate;
            yield return Verdict.Of(
                distance.Name,
                "",
                estimate,
                TrueDistance(study.Truths[1], study.Truths[0], distance)
            );
        }

        var test = EqualityTest.Run(study.Fit, 1, 0);
        yield return new Verdict(Rejections, "", test.PValue < 1 - Level, test.Caution is not null);
    }

    // A distance compares the whole laws, with the mass below and above the range as one value each.
    private static double TrueDistance(Truth arm, Truth reference, Distance distance)
    {
        return Truth.Integrate(u => Term(arm.Density(u), reference.Density(u)))
            + Term(arm.MassBelow, reference.MassBelow)
            + Term(arm.MassAbove, reference.MassAbove);

        double Term(double p, double q) => p == q || p == 0 || q == 0 ? 0 : distance.At(p, q).F;
    }
}
