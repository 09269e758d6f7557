using CounterfactualDensity.Influence;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

/// <summary>For whom, by what ratio, and how robust.</summary>
public sealed class QuestionTests : Workbench
{
    private static readonly Estimand LeastDifference = new BoundEstimand(Estimands.MeanDifference, Side.Low);

    [Fact]
    public void Another_population_or_other_odds_refit_no_model()
    {
        var patients = new Patients();
        Run(patients);
        foreach (
            var key in new[] { "population: treated", "population: overlap", "population: trimmed", "sensitivity: 2" }
        )
        {
            var run = Outcome(patients, key);
            Assert.Equal(
                0,
                run.Computed(TaskKind.Prepare) + run.Computed(TaskKind.Propensity) + run.Computed(TaskKind.Nuisance)
            );
            Assert.InRange(run.Computed(TaskKind.Sums), 5, 6);
            AssertNear(Patients.Effect, run.Results.Difference());
        }
    }

    [Fact]
    public void The_treated_are_the_arm_that_is_not_the_reference_unless_one_is_named()
    {
        var patients = new Patients();
        double Observed(int arm) => patients.Y.Where((_, row) => patients.A[row] == arm).Average();

        var turned = Run(patients, "population: treated", "treatment: {column: a, reference: 1}");
        var named = Run(patients, "population: {kind: treated, arm: 0}");
        Assert.Equal(("treated", "0"), (turned.Population, turned.PopulationArm));
        Assert.Equal(Observed(0), turned.Row(Estimands.Mean, arm: "0").Estimate!.Value, 1e-9);
        Assert.Equal(-turned.Difference().Estimate!.Value, named.Difference().Estimate!.Value, 1e-9);
        Assert.Equal(
            Observed(1),
            Run(patients, "population: treated").Row(Estimands.Mean, arm: "1").Estimate!.Value,
            1e-9
        );
    }

    [Theory]
    [InlineData("{kind: treated, arm: 2}")]
    [InlineData("overlap")]
    [InlineData("trimmed")]
    public void A_population_works_with_three_arms_subgroups_weights_clusters_and_blanks(string population)
    {
        var patients = new Patients(1500);
        patients
            .With("a", row => patients.A[row] * (1 + row % 2))
            .With("y", row => row % 7 == 0 ? null : patients.Y[row])
            .With("w", row => 1 + row % 3)
            .With("site", row => row / 10);
        var results = Run(
            patients,
            "population: " + population,
            "weights: w",
            "cluster: site",
            "repeats: 2",
            "folds: 3",
            "subgroups: [{column: x2, breaks: [0.5]}]"
        );

        Assert.False(results.HasFailures());
        Assert.All(results.Analyses, analysis =>
        {
            AssertNear(Patients.Effect, analysis.Row(Estimands.MeanDifference, arm: "1"));
            AssertNear(Patients.Effect, analysis.Row(Estimands.MeanDifference, arm: "2"));
            Assert.Equal(5, analysis.Densities.Count);
        });
    }

    [Fact]
    public void A_subgroup_with_hardly_any_of_the_population_is_suppressed_whole()
    {
        var patients = new Patients(2000, x => x < 0.3 ? 0.012 : 0.5);
        var subgroups = "subgroups: [{column: x1, breaks: [0.1, 0.25, 0.6]}]";

        var treated = Run(patients, subgroups, "population: treated", "minimum_cell: 10");
        Assert.All(treated.Analyses[1].Estimates, row => Assert.Equal(ResultStatus.Suppressed, row.Status));

        var trimmed = Outcome(patients, subgroups, "population: trimmed", "minimum_cell: 2");
        Assert.StartsWith("Trimming leaves an arm fewer than 2", trimmed.Results.Analyses[2].Note);
        Assert.Equal(ResultStatus.Suppressed, trimmed.Results.Analyses[2].Status);
        Assert.Equal(0, trimmed.Record.Tasks.Sum(tally => tally.Failed));
        Assert.InRange(trimmed.Results.Row(Estimands.HeterogeneityTest).PValue!.Value, 0.001, 1);
    }

    [Fact]
    public void Trimming_everyone_fails_with_the_remedy()
    {
        var results = Run(new Patients(1000, _ => 0.03), "population: trimmed");
        Assert.Equal(ResultStatus.Failed, results.Analysis().Status);
        Assert.Contains("use the population treated or overlap", results.Analysis().Note);
    }

    [Fact]
    public void A_yes_or_no_outcome_has_its_ratios_and_E_values_and_one_without_events_does_not_fail()
    {
        var patients = new Patients();
        var results = Run(patients.With("y", row => patients.Y[row] > 14 ? "Yes" : "No"));
        var ratio = results.Row(Estimands.MeanRatio);
        var risks = Array.ConvertAll(["1", "0"], arm => results.Row(Estimands.Mean, arm: arm).Estimate!.Value);
        var lower = ratio.Lower!.Value;

        Assert.Equal(risks[0] / risks[1], ratio.Estimate!.Value, 1e-9);
        Assert.Equal(
            risks[0] * (1 - risks[1]) / risks[1] / (1 - risks[0]),
            results.Row(Estimands.OddsRatio).Estimate!.Value,
            1e-9
        );
        Assert.Equal(
            lower + Math.Sqrt(lower * (lower - 1)),
            results.Row(Estimands.EValue, "limit").Estimate!.Value,
            1e-9
        );

        var none = Run(patients.With("y", row => patients.A[row] * (row % 2)));
        Assert.False(none.HasFailures());
        Assert.All([none.Row(Estimands.MeanRatio), none.Row(Estimands.EValue, "limit")], row =>
            Assert.Equal((ResultStatus.Caution, null), (row.Status, row.Estimate))
        );
    }

    [Fact]
    public void One_negative_value_takes_the_ratio_of_means_away_and_leaves_that_of_probabilities()
    {
        var patients = new Patients();
        var outcomes = "outcomes: [{column: y, intervals: [[14, null]]}]";
        AssertNear(15.0 / 13, Run(patients, outcomes).Row(Estimands.MeanRatio));

        var results = Run(patients.With("y", row => row == 0 ? -1 : patients.Y[row]), outcomes);
        Assert.DoesNotContain(results.Analysis().Estimates, row => row.Estimand == Estimands.MeanRatio);
        AssertNear(2, results.Row(Estimands.ProbabilityRatio, "(14,inf)"));
    }

    [Fact]
    public void Bounds_widen_with_the_odds_around_estimates_that_they_leave_as_they_were()
    {
        var patients = new Patients();
        var outcomes = "outcomes: [{column: y, intervals: [[12, 14]]}]";
        var plain = Run(patients, outcomes).Analysis();
        var analysis = Run(patients, outcomes, "sensitivity: {odds: [3, 1.5]}").Analysis();
        Assert.Equal(plain.Estimates, analysis.Estimates.Where(row => row.Estimand.Role != EstimandRole.Sensitivity));

        var bounded = plain
            .Estimates.Where(row => Estimands.All.Contains(new BoundEstimand(row.Estimand, Side.Low)))
            .ToList();
        Assert.Equal(3 * (1 + 5 + 1), bounded.Count);
        foreach (var row in bounded)
        {
            double At(Side side, double odds) =>
                analysis
                    .Row(new BoundEstimand(row.Estimand, side), BoundEstimand.TermOf(row.Term, odds), row.Arm)
                    .Estimate!.Value;
            double[] rising =
            [
                At(Side.Low, 3),
                At(Side.Low, 1.5),
                row.Estimate!.Value,
                At(Side.High, 1.5),
                At(Side.High, 3),
            ];
            Assert.Equal(rising.Distinct().Order(), rising);
        }

        var curve = analysis.Distributions[0];
        Assert.Equal([1.5, 3], curve.Bounds.Select(bounds => bounds.Odds));
        Assert.InRange(curve.Probability[40], curve.Bounds[1].Low[40] + 0.02, curve.Bounds[1].High[40] - 0.02);
        Assert.InRange(analysis.Row(Estimands.TippingPoint, "estimate").Estimate!.Value, 3, 20);
        Assert.InRange(analysis.Row(LeastDifference, "3").Estimate!.Value, 0.5, 1.5);
    }

    [Fact]
    public void A_bound_on_a_difference_allows_for_events_that_an_arm_may_have_missed()
    {
        var patients = new Patients(1000);
        var results = Run(patients.With("y", row => patients.A[row] * (row % 10 / 9)), "sensitivity: 5");
        var unseen = results.Row(new BoundEstimand(Estimands.Mean, Side.High), "5", "0");
        var least = results.Row(LeastDifference, "5");

        Assert.InRange(unseen.Upper!.Value, 0.02, 0.08);
        Assert.InRange(least.Estimate!.Value - least.Lower!.Value, unseen.Upper.Value - unseen.Estimate!.Value, 0.1);
    }

    [Fact]
    public void Bounds_that_rest_on_a_few_extreme_rows_say_so_and_hold_the_ordinary_interval()
    {
        var analysis = Run(new Patients(), "sensitivity: {odds: [1.2, 100]}").Analysis();
        var highest = new BoundEstimand(Estimands.Quantile, Side.High);
        foreach (var (odds, status) in new[] { ("1.2", ResultStatus.Ok), ("100", ResultStatus.Caution) })
        {
            var quantile = analysis.Row(highest, "0.9@" + odds, "1");
            Assert.Equal((status, status), (analysis.Row(LeastDifference, odds).Status, quantile.Status));
            Assert.InRange(quantile.Upper!.Value, analysis.Row(Estimands.Quantile, "0.9", "1").Upper!.Value, 25);
        }
    }

    [Fact]
    public void The_yardstick_is_how_far_the_confounder_moves_the_odds()
    {
        var patients = new Patients(6000, x => 1 / (1 + Math.Exp(1 - 2 * x)));
        var checks = Run(patients, "sensitivity: 2", "folds: 2").Analysis().Diagnostics;
        var yardstick = checks.Where(row => row.Check == "covariate_odds").ToList();

        Assert.Equal("x1", yardstick[0].Term);
        Assert.Equal(Math.Exp(0.95), yardstick[0].Value!.Value, 0.4);
        Assert.All(yardstick.Skip(1), other => Assert.InRange(other.Value!.Value, 1, 1.3));
    }

    [Fact]
    public void Ratios_and_bounds_of_a_few_events_are_withheld()
    {
        var patients = new Patients();
        var few = Enumerable.Range(0, 600).Where(row => patients.A[row] == 0).Take(3).ToHashSet();
        var results = Run(
            patients.With("y", row => few.Contains(row) ? 1 : patients.A[row] * (row % 2)),
            "sensitivity: 2"
        );

        Assert.All(results.Analysis().Estimates.Where(row => row.Arm == "0" || row.Reference == "0"), row =>
            Assert.Equal((ResultStatus.Suppressed, null), (row.Status, row.Estimate))
        );
        Assert.Equal(ResultStatus.Suppressed, results.Row(LeastDifference).Status);
        Assert.DoesNotContain(results.Analysis().Distributions, curve => curve.Arm == "0");
    }

    // The treated's own mean is their plain mean, whatever the covariates, so it would count a pooled value.
    [Fact]
    public void The_treateds_exact_mean_is_not_given_beside_a_rare_value()
    {
        var patients = new Patients();
        var rare = Enumerable.Range(0, 600).Where(row => patients.A[row] == 1).Take(2).ToHashSet();
        patients.With("y", row => rare.Contains(row) ? 9 : row % 3);

        Assert.DoesNotContain("Rounded", Run(patients).Row(Estimands.Mean, arm: "1").Note);
        var treated = Run(patients, "population: treated", "sensitivity: 2");
        Assert.StartsWith("Rounded", treated.Row(Estimands.Mean, arm: "1").Note);
        Assert.Null(treated.Row(Estimands.MeanRatio).Estimate);
        Assert.Null(treated.Row(new BoundEstimand(Estimands.Mean, Side.High), arm: "1").Estimate);
    }

    [Theory]
    [InlineData("sensitivity does not cover the population overlap", "sensitivity: 2", "population: overlap")]
    [InlineData(
        "sensitivity does not cover propensity.known",
        "sensitivity: 2",
        "propensity: {known: {0: 0.5, 1: 0.5}}"
    )]
    [InlineData("sensitivity does not cover more than two arms, and 'dose' has 3", "sensitivity: 2", "treatment: dose")]
    [InlineData("odds must be from 1 to 100", "sensitivity: [0.5]")]
    [InlineData("odds lists 2 twice", "sensitivity: [2, 2]")]
    [InlineData("'dose' has 3 arms, so say whose people", "population: treated", "treatment: dose")]
    [InlineData("population.arm: '7' is not a level", "population: {kind: treated, arm: 7}")]
    [InlineData("arm applies only to the population treated", "population: {kind: overlap, arm: 1}")]
    public void What_the_theory_does_not_cover_is_refused_by_name(string message, params string[] keys) =>
        Assert.Contains(message, Refusal(new Patients().With("dose", row => row % 3), keys));
}
