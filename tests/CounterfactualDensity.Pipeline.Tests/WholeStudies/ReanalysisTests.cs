using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

public class ReanalysisTests : Workbench
{
    private const string Covariates = "covariates: [x1, sex]";

    private readonly Patients _patients = new Patients(300)
        .With("sex", row => row % 2 == 0 ? "F" : "M")
        .With("other", row => Math.Sin(row));

    // Tasks computed by the second run: prepare, propensity, nuisance, sums, candidate, effect, summary.
    [Theory]
    [InlineData("name: renamed", new[] { 0, 0, 0, 0, 0, 0, 0 })]
    [InlineData("adjustment: bh", new[] { 0, 0, 0, 0, 0, 0, 0 })]
    [InlineData("quantiles: [0.05]", new[] { 0, 0, 0, 0, 0, 0, 1 })]
    [InlineData("outcomes: [{column: y, intervals: [[12, 14]]}]", new[] { 0, 0, 0, 0, 0, 0, 1 })]
    [InlineData("selection: {rule: minimum}", new[] { 0, 0, 0, 0, 1, 0, 1 })]
    [InlineData("models: [{sizes: [2, 3]}]\ndensity: adaptive", new[] { 0, 0, 0, 0, 1, 0, 0 })]
    [InlineData("effects: {distances: [l2, hellinger]}", new[] { 0, 0, 0, 0, 0, 1, 0 })]
    [InlineData("outcomes: [other, y]", new[] { 1, 0, 5, 5, 1, 1, 1 })]
    [InlineData("subgroups: [sex]", new[] { 1, 0, 0, 5, 2, 2, 2 })]
    [InlineData("level: 0.9", new[] { 0, 0, 0, 0, 1, 1, 1 })]
    [InlineData("minimum_cell: 20", new[] { 0, 0, 0, 0, 1, 1, 1 })]
    [InlineData("treatment: {column: a, reference: 1}", new[] { 0, 0, 0, 0, 1, 1, 1 })]
    [InlineData("propensity: {clip: 0.2}", new[] { 0, 0, 0, 5, 1, 1, 1 })]
    [InlineData("outcomes: [{column: y, transform: log}]", new[] { 1, 0, 5, 5, 1, 1, 1 })]
    [InlineData("repeats: 2", new[] { 1, 5, 5, 5, 1, 1, 1 })]
    [InlineData("selection: {nested: true}", new[] { 1, 10, 10, 10, 1, 0, 1 })]
    [InlineData("propensity: {known: {0: 0.5, 1: 0.5}}", new[] { 0, 5, 5, 5, 1, 1, 1 })]
    [InlineData("learner: forest", new[] { 0, 5, 5, 5, 1, 1, 1 })]
    [InlineData("seed: 2", new[] { 1, 5, 5, 5, 1, 1, 1 })]
    public void A_change_computes_only_what_is_new_and_gives_what_a_fresh_store_gives(string change, int[] computed)
    {
        Outcome(_patients, Covariates);
        var again = Outcome(_patients, Covariates, change);
        Assert.Equal(computed, Enum.GetValues<TaskKind>().Select(again.Computed));

        Directory.Delete(Folder["store"], recursive: true);
        Assert.Equal(Outcome(_patients, Covariates, change).Results.AsJson(), again.Results.AsJson());
    }

    [Fact]
    public void New_values_in_one_outcome_refit_that_outcome_alone()
    {
        Outcome(_patients, "outcomes: [y, other]");
        var again = Outcome(_patients.With("other", row => Math.Cos(row)), "outcomes: [y, other]");
        Assert.Equal([1, 0, 5, 5, 1, 1, 1], Enum.GetValues<TaskKind>().Select(again.Computed));
    }

    [Fact]
    public void Other_names_for_the_same_arms_refit_nothing_and_leave_no_old_name()
    {
        Outcome(_patients, Covariates);
        var again = Outcome(_patients.With("a", row => _patients.A[row] == 0 ? "control" : "drug"), Covariates);

        Assert.Equal(0, again.Computed(TaskKind.Nuisance));
        Assert.Equal(["control", "drug"], again.Results.Analysis().Estimates.Select(row => row.Arm).Distinct());
    }
}
