using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Simulation;

namespace CounterfactualDensity.Tests.Simulation;

public class DesignTests
{
    public static TheoryData<string> Names => [.. SimulationDesign.All.Select(design => design.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Rows_weighted_by_the_true_propensity_follow_the_counterfactual_law(string name)
    {
        var design = SimulationDesign.Find(name)!;
        var rows = design
            .Stream(1)
            .Take(60_000)
            .Select(row => (row.Arm, row.Y, Propensity: design.Propensity(row.X)))
            .ToArray();
        foreach (var (arm, probability) in new[] { (0, 0.1), (0, 0.5), (0, 0.8), (1, 0.2), (1, 0.5), (1, 0.9) })
        {
            var quantile = design.Counterfactual(arm).Quantile(probability);
            AssertMean(
                0,
                rows.Select(row =>
                    row.Arm != arm
                        ? 0
                        : ((row.Y <= quantile ? 1 : 0) - probability) / (arm == 1 ? row.Propensity : 1 - row.Propensity)
                )
            );
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_density_is_the_slope_of_the_distribution_function_and_the_mean_is_that_of_draws(string name)
    {
        var law = SimulationDesign.Find(name)!.Counterfactual(1);
        var random = new RandomStream(1, name);
        foreach (var y in new[] { 0.05, 0.4, 0.7 }.Select(law.Quantile))
        {
            Assert.Equal(1, (law.Cdf(y * 1.0001) - law.Cdf(y * 0.9999)) / (0.0002 * y) / law.Density(y), 1e-4);
        }

        AssertMean(law.Mean, Enumerable.Range(0, 50_000).Select(_ => law.Draw(random)));
    }

    [Fact]
    public void The_law_in_each_half_of_x2_is_the_average_of_the_conditional_laws()
    {
        var design = (BetaDesign)SimulationDesign.Shape;
        foreach (var upper in new[] { false, true })
        {
            var average = Enumerable
                .Range(0, 1000)
                .Average(step => design.Conditional(1, [(step + 0.5) / 1000, upper ? 0.7 : 0.2]).Density(0.3));
            Assert.Equal(average, design.Counterfactual(1, upper).Density(0.3), 1e-6);
        }
    }

    [Fact]
    public void More_noise_covariates_leave_the_treatment_and_outcome_as_they_were()
    {
        var narrow = SimulationDesign.Shape.Sample(100, 3);
        var wide = SimulationDesign.Shape.Sample(100, 3, 20);
        Assert.Equal(narrow.Arm, wide.Arm);
        Assert.Equal(narrow.Y, wide.Y);
        Assert.NotEqual(narrow.Y, SimulationDesign.Shape.Sample(100, 4).Y);
    }

    [Fact]
    public void Registry_outcomes_follow_their_truth_when_the_arm_is_imposed()
    {
        var random = new RandomStream(1, "imposed");
        foreach (var outcome in Registry.Outcomes)
        {
            var truth = outcome.Truth(1, (age, female) => female && age >= 60);
            var draws = Enumerable
                .Range(0, 20_000)
                .Select(_ => outcome.Draw(1, 60 + random.NextIndex(30), true, 0, random.NextNormal(), random))
                .Where(y => !double.IsNaN(y))
                .ToArray();
            AssertMean(truth.Mean, draws);
            AssertMean(truth.ZeroShare, draws.Select(y => y == 0 ? 1.0 : 0));
            if (truth.Rest?.Quantile(0.8) is { } quantile)
                AssertMean(0.8, draws.Where(y => y != 0).Select(y => y <= quantile ? 1.0 : 0));
        }
    }

    // At a severity so low that nobody drops out.
    [Fact]
    public void The_registrys_relapses_follow_their_truth_when_the_arm_is_imposed()
    {
        var random = new RandomStream(1, "imposed");
        var draws = Enumerable.Range(0, 40_000).Select(_ => RegistryFollowUp.Draw(2, -50, random.NextNormal(), random));
        AssertMean(RegistryFollowUp.Risk(2, 5), [.. draws.Select(draw => draw is (<= 5, Cause.Event) ? 1.0 : 0)]);
    }

    [Fact]
    public void A_registry_outcome_without_an_effect_follows_its_truth_over_all_arms_yet_is_confounded()
    {
        var column = Registry.Columns.Index().Single(entry => entry.Item.Name == "haemoglobin").Index;
        var rows = Registry.Stream(100_000, 1).Select(row => (Arm: row[1], Y: row[column])).ToArray();
        var law = Registry.Outcomes.Single(outcome => outcome.Name == "haemoglobin").Truth(0).Rest!;
        foreach (var probability in new[] { 0.05, 0.5, 0.95 })
        {
            var quantile = law.Quantile(probability);
            Assert.Equal(probability, rows.Average(row => row.Y <= quantile ? 1.0 : 0), 0.008);
        }

        Assert.True(
            rows.Where(row => row.Arm == 1).Average(row => row.Y)
                - rows.Where(row => row.Arm == 0).Average(row => row.Y)
                > 0.2
        );
    }

    private static void AssertMean(double expected, IEnumerable<double> terms)
    {
        var values = terms.ToArray();
        var mean = values.Average();
        Assert.Equal(
            expected,
            mean,
            4 * Math.Sqrt(values.Average(value => (value - mean) * (value - mean)) / values.Length)
        );
    }
}
