using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Simulation;
using CounterfactualDensity.Validation.Estimands;
using CounterfactualDensity.Validation.Scenarios;

namespace CounterfactualDensity.Validation.Tests;

/// <summary>
/// The first replications of the validation study. They catch a gross fault; only the whole study can tell 92% from
/// 95%.
/// </summary>
public class QuickCoverageTests
{
    private const int Replications = 8;

    private static readonly (Scenario Scenario, SubgroupFit Fit)[] Fits =
    [
        .. from scenario in Scenario.All.Where(scenario => scenario.Rows == 2000 && !scenario.UpperX2Only)
        from replication in Enumerable.Range(1, Replications)
        select (scenario, scenario.Fit(replication)[0]),
    ];

    public static TheoryData<string> Groups => [.. EstimandGroup.All.Select(group => group.Name)];

    [Theory]
    [MemberData(nameof(Groups))]
    public void Intervals_cover_the_truth_and_exclude_a_wrong_one(string name)
    {
        var group = EstimandGroup.All.Single(group => group.Name == name);
        var fits = name == "projections" ? Fits.Where((_, index) => index % Replications == 0).ToArray() : Fits;
        Assert.InRange(
            Coverage(fits.SelectMany(study => group.Score(study.Scenario.WithTruth(study.Fit, 1)))),
            0.87,
            1
        );
        var shape = Fits.First(study => study.Scenario.Design == SimulationDesign.Shape).Fit;
        Assert.InRange(
            Coverage(
                group.Score(
                    Scenario.All.First(scenario => scenario.Design == SimulationDesign.Small).WithTruth(shape, 1)
                )
            ),
            0,
            0.6
        );
    }

    [Fact]
    public void Errors_are_about_as_large_as_their_standard_errors()
    {
        var errors = Fits.SelectMany(study => SummaryEstimands.Score(study.Scenario.WithTruth(study.Fit, 1)))
            .Where(verdict => verdict.Estimand != SummaryEstimands.Cautioned)
            .Select(verdict => verdict.Error)
            .ToArray();
        Assert.InRange(errors.Average(), -0.35, 0.35);
        Assert.InRange(Math.Sqrt(errors.Average(error => error * error)), 0.8, 1.2);
    }

    private static double Coverage(IEnumerable<Verdict> verdicts) =>
        verdicts
            .Where(verdict => verdict.Estimand is not (EffectEstimands.Rejections or SummaryEstimands.Cautioned))
            .Average(verdict => verdict.Hit ? 1.0 : 0);
}
