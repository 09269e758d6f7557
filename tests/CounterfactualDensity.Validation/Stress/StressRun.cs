using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Effects;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Library;
using CounterfactualDensity.Summaries;
using static CounterfactualDensity.Validation.Estimands.Replication;

namespace CounterfactualDensity.Validation.Stress;

/// <summary>One estimate of one replication, beside its truth.</summary>
/// <param name="Estimate">With the cautions of the diagnostics, as a user sees it.</param>
internal sealed record Finding(string Estimand, Estimate Estimate, double Truth)
{
    public const string MeanDifference = "mean difference";
    public const string MedianDifference = "quantile difference 0.5";
    public const string Ridge = "ridge";
    public const string EqualityTest = "equality test";

    public bool Covers => Estimate.Lower <= Truth && Truth <= Estimate.Upper;
}

/// <summary>Fits replications of one design with the defaults, and with the plain method.</summary>
internal sealed class StressRun(StressDesign design)
{
    private static readonly double[] Probabilities = [0.1, 0.25, 0.5, 0.75, 0.9];

    private readonly double[][]? _population = design.DifferencesOnly ? null : design.Population();

    public Finding[] Replicate(long seed)
    {
        var drawn = design.Draw(seed);
        var options = new FitOptions
        {
            Clusters = drawn.Cluster,
            Seed = seed,
            Threads = 1,
        };
        var study = new ArrayStudy(drawn.Covariates, drawn.Arm, drawn.Y, options, design.Categorical);
        var (fit, sums) = study.CrossFit([])[0];
        var checks = study.Check(sums);

        var plain = RidgeAipw.MeanDifference(drawn, design.Categorical);
        return [.. Findings(fit, checks), new Finding(Finding.Ridge, plain, Difference(1, law => law.Average()))];
    }

    private IEnumerable<Finding> Findings(CrossFit fit, IReadOnlyList<Check> checks)
    {
        DistributionFunction[] laws =
        [
            .. Enumerable.Range(0, fit.Arms).Select(arm => new DistributionFunction(fit, arm)),
        ];
        var probabilities = fit.Grid.HasDensity ? Probabilities : [];
        for (var arm = 1; arm < fit.Arms; arm++)
        {
            var means = Means.Difference(fit, arm, 0, Level).Estimate;
            yield return Judged(Finding.MeanDifference, means, Difference(arm, law => law.Average()), arm, 0);
            foreach (var probability in probabilities)
            {
                var estimate = Quantiles.Difference(laws[arm], laws[0], probability, Level).Estimate;
                var truth = Difference(arm, law => Quantile(law, probability));
                yield return Judged($"quantile difference {probability}", estimate, truth, arm, 0);
            }

            if (design.HasNoEffect)
                yield return Judged(Finding.EqualityTest, EqualityTest.Run(fit, arm, 0), double.NaN, arm, 0);
        }

        foreach (var (arm, law) in (_population ?? []).Index())
        {
            yield return Judged("mean", Means.Of(fit, arm, Level).Estimate, law.Average(), arm);
            foreach (var probability in probabilities)
            {
                var estimate = Quantiles.Of(laws[arm], probability, Level).Estimate;
                yield return Judged($"quantile {probability}", estimate, Quantile(law, probability), arm);
            }
        }

        Finding Judged(string estimand, Estimate estimate, double truth, params int[] arms) =>
            new(estimand, Checks.Judge(estimate, checks, arms), truth);
    }

    private static double Quantile(double[] rising, double probability) => rising[(int)(probability * rising.Length)];

    private double Difference(int arm, Func<double[], double> summary) =>
        design.HasNoEffect ? 0 : summary(_population![arm]) - summary(_population[0]);
}
