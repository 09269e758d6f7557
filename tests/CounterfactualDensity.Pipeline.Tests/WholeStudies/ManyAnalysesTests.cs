using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

public class ManyAnalysesTests : Workbench
{
    [Fact]
    public void Subgroups_get_their_own_effects_and_a_test_of_whether_they_differ()
    {
        var patients = new Patients(2000).With("sex", row => row % 2 == 0 ? "F" : "M");
        patients.With("y", row => patients.Y[row] + (row % 2 == 0 ? patients.A[row] : 0));
        var results = Run(patients, "subgroups: [sex, {column: x2, breaks: [0.5]}]");

        Assert.Equal(
            ["all", "sex=F", "sex=M", "x2=(-inf,0.5)", "x2=[0.5,inf)"],
            results.Analyses.Select(analysis => analysis.Subgroup)
        );
        AssertNear(3, results.Analysis("sex=F").Row(Estimands.MeanDifference));
        AssertNear(2, results.Analysis("sex=M").Row(Estimands.MeanDifference));
        Assert.InRange(results.Row(Estimands.HeterogeneityTest, "sex").PValue!.Value, 0, 1e-6);
        Assert.InRange(results.Row(Estimands.HeterogeneityTest, "x2").PValue!.Value, 0.01, 1);
    }

    [Fact]
    public void Each_of_several_arms_is_compared_with_the_reference_under_known_propensities()
    {
        var patients = new Patients(1200, _ => 0);
        string[] arms = ["usual", "low", "usual", "high"];
        patients.With("a", row => arms[row % 4]).With("y", row => patients.Y[row] + (row % 2 == 1 ? row % 4 : 0));
        var results = Run(
            patients,
            "treatment: {column: a, reference: usual}",
            "propensity: {known: {usual: 0.5, low: 0.25, high: 0.25}}"
        );

        AssertNear(1, results.Row(Estimands.MeanDifference, arm: "low"));
        AssertNear(3, results.Row(Estimands.MeanDifference, arm: "high"));
        Assert.Equal(
            [("high", ""), ("low", ""), ("usual", ""), ("high", "usual"), ("low", "usual")],
            results.Analysis().Densities.Select(curve => (curve.Arm, curve.Reference))
        );
    }

    [Theory]
    [InlineData("holm")]
    [InlineData("bh")]
    public void P_values_are_adjusted_across_outcomes(string adjustment)
    {
        var patients = new Patients(300).With("u", row => Math.Sin(row)).With("v", row => Math.Cos(3 * row));
        var results = Run(patients, "outcomes: [y, u, v]", $"adjustment: {adjustment}");
        var rows = results
            .Analyses.Select(analysis => analysis.Row(Estimands.MeanDifference))
            .OrderBy(row => row.PValue)
            .ToArray();
        var middle = rows[1].PValue!.Value;
        var largest = rows[2].PValue!.Value;

        Assert.Equal(3, rows[0].PAdjusted!.Value / rows[0].PValue!.Value, 1e-9);
        Assert.Equal(
            adjustment == "holm" ? Math.Min(1, 2 * middle) : Math.Min(1.5 * middle, largest),
            rows[1].PAdjusted!.Value,
            1e-12
        );
    }

    [Theory]
    [InlineData("convex", false)]
    [InlineData("linear", true)]
    [InlineData("one-se", true)]
    public void Every_rule_gives_a_density_across_families(string rule, bool nested)
    {
        var results = Run(
            new Patients(),
            "models: [{family: series, sizes: [2, 5]}, {family: exponential, "
                + "distance: kl, sizes: 3}, {family: mixture, sizes: 1}]",
            $"selection: {{rule: {rule}, nested: {nested}}}"
        );
        var control = results.Analysis().Densities[0];

        Assert.False(results.HasFailures());
        Assert.Equal(8, results.Analysis().Estimates.Count(row => row.Estimand == Estimands.Weight));
        // 10 + 6 U + N(0, 1) peaks at 13, at a height of 0.166.
        Assert.InRange(control.Density[Array.FindIndex(control.Y, y => y >= 13)], 0.13, 0.22);
    }

    [Theory]
    [InlineData("effect l2, y,", new[] { "distance" })]
    [InlineData("candidates, y,", new[] { "coefficient" })]
    [InlineData("summary, y,", new[] { "mean", "mean_difference", "equality_test", "distance" })]
    [InlineData("nuisance, y, repeat 1, fold 2", new[] { "mean", "mean_difference", "equality_test", "distance" })]
    public void A_failed_task_fails_only_what_rests_on_it(string task, string[] failed)
    {
        Wrap = plan => new Failing(plan, task);
        var results = Run(new Patients(300).With("u", row => Math.Sin(row)), "outcomes: [y, u]");
        var rows = results.Analysis().Estimates.Where(row => row.Status == ResultStatus.Failed).ToArray();

        Assert.True(results.HasFailures());
        Assert.Equal(failed, rows.Select(row => row.Estimand.Name).Distinct());
        Assert.All(rows, row => Assert.Contains("broken on purpose", row.Note));
        Assert.DoesNotContain(results.Analysis(outcome: "u").Estimates, row => row.Status == ResultStatus.Failed);
    }

    [Fact]
    public void A_test_across_subgroups_fails_with_any_of_them()
    {
        Wrap = plan => new Failing(plan, "summary, y, subgroup 3");
        var results = Run(new Patients(600).With("site", row => $"s{row % 3}"), "subgroups: [site]");
        var test = results.Row(Estimands.HeterogeneityTest, "site");

        Assert.Equal((ResultStatus.Failed, null), (test.Status, test.PValue));
        Assert.Contains("broken on purpose", test.Note);
        Assert.NotNull(results.Analysis("site=s0").Row(Estimands.MeanDifference).Estimate);
    }

    private sealed class Failing(IRunPlan plan, string name) : IRunPlan
    {
        public PlannedTask Prepare => plan.Prepare;

        public IReadOnlyList<PlannedTask> Expand(ITaskContext context) =>
            [
                .. plan.Expand(context)
                    .Select(task =>
                        task.Name.StartsWith(name, StringComparison.Ordinal)
                            ? task with
                            {
                                Compute = _ => throw new InvalidOperationException("broken on purpose"),
                            }
                            : task
                    ),
            ];

        public StudyResults Aggregate(
            ITaskContext context,
            IReadOnlyDictionary<ContentKey, string> failures,
            int threads
        ) => plan.Aggregate(context, failures, threads);

        public DataRecord DescribeData(ITaskContext context) => plan.DescribeData(context);
    }
}
