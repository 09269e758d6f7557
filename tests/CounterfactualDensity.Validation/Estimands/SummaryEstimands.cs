using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Effects;
using CounterfactualDensity.Summaries;
using static CounterfactualDensity.Validation.Estimands.Replication;

namespace CounterfactualDensity.Validation.Estimands;

internal static class SummaryEstimands
{
    public const string MeanDifference = "mean difference";
    public const string Cautioned = "caution that confounding is left";

    private static readonly double[] Probabilities = [0.1, 0.25, 0.5, 0.75, 0.9];

    public static IEnumerable<Verdict> Score(Replication study)
    {
        var fit = study.Fit;
        var laws = Array.ConvertAll(study.Truths, truth => truth.Law);
        foreach (var arm in Arms)
            yield return Verdict.Of("mean", $"arm {arm}", Means.Of(fit, arm, Level).Estimate, laws[arm].Mean);
        yield return Verdict.Of(
            MeanDifference,
            "",
            Means.Difference(fit, 1, 0, Level).Estimate,
            laws[1].Mean - laws[0].Mean
        );

        var functions = Array.ConvertAll(Arms, arm => new DistributionFunction(fit, arm));
        foreach (var probability in Probabilities)
        {
            var truths = Array.ConvertAll(laws, law => law.Quantile(probability));
            foreach (var arm in Arms)
                yield return Verdict.Of(
                    $"quantile {probability}",
                    $"arm {arm}",
                    Quantiles.Of(functions[arm], probability, Level).Estimate,
                    truths[arm]
                );
            var difference = Quantiles.Difference(functions[1], functions[0], probability, Level).Estimate;
            yield return Verdict.Of($"quantile difference {probability}", "", difference, truths[1] - truths[0]);
        }

        foreach (var (arm, truth) in study.Truths.Index())
        {
            var entropy = Truth.Integrate(u =>
                -truth.Density(u) / truth.MassInside * Math.Log(truth.Density(u) / truth.MassInside)
            );
            yield return Verdict.Of(
                "entropy",
                $"arm {arm}",
                DensityFunctional.Entropy(fit, arm, Level).Estimate,
                entropy
            );
        }

        var isCautioned = Arms.Any(arm => OutcomeBalance.Of(study.Diagnostics, arm)?.Caution is not null);
        yield return new Verdict(Cautioned, "", isCautioned, isCautioned);
    }
}
