using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

public class ReanalysisTests : Workbench
{
    private const string Covariates = "covariates: [x1, sex]";

    private readonly Patients _patients = new Patients(300)
        .With("sex", row => row % 2 == 0 ? "F" : "M")
        .With("other", row => Math.Sin(row));

    // Tasks computed by the second run: prepare, propensity, nuisance, sums, candidate, effect.
    [Theory]
    [InlineData("name: renamed", new[] { 0, 0, 0, 0, 0, 0 })]
    [InlineData("quantiles: [0.05]", new[] { 0, 0, 0, 0, 0, 0 })]
    [InlineData("selection: {rule: minimum}", new[] { 0, 0, 0, 0, 0, 0 })]
    [InlineData("effects: {distances: [l2, hellinger]}", new[] { 0, 0, 0, 0, 0, 1 })]
    [InlineData("outcomes: [other, y]", new[] { 1, 0, 5, 5, 30, 1 })]
    [InlineData("subgroups: [sex]", new[] { 1, 0, 0, 5, 60, 2 })]
    [InlineData("level: 0.9", new[] { 0, 0, 0, 0, 0, 1 })]
    [InlineData("propensity: {clip: 0.2}", new[] { 0, 0, 0, 5, 30, 1 })]
    [InlineData("outcomes: [{column: y, transform: log}]", new[] { 1, 0, 5, 5, 30, 1 })]
    [InlineData("repeats: 2", new[] { 1, 5, 5, 5, 30, 1 })]
    [InlineData("selection: {nested: true}", new[] { 1, 10, 10, 10, 30, 0 })]
    [InlineData("propensity: {known: {0: 0.5, 1: 0.5}}", new[] { 0, 5, 5, 5, 30, 1 })]
    [InlineData("learner: forest", new[] { 0, 5, 5, 5, 30, 1 })]
    [InlineData("seed: 2", new[] { 1, 5, 5, 5, 30, 1 })]
    public void A_change_computes_only_what_is_new_and_gives_what_a_fresh_store_gives(string change, int[] computed)
    {
        Outcome(_patients, Covariates);
        var again = Outcome(_patients, Covariates, change);
        Assert.Equal(computed, Enum.GetValues<TaskKind>().Select(again.Computed));

        Directory.Delete(Folder["store"], recursive: true);
        Assert.Equal(Numbers(Outcome(_patients, Covariates, change)), Numbers(again));
    }

    [Fact]
    public void New_values_in_one_outcome_refit_that_outcome_alone()
    {
        Outcome(_patients, "outcomes: [y, other]");
        var again = Outcome(_patients.With("other", row => Math.Cos(row)), "outcomes: [y, other]");
        Assert.Equal([1, 0, 5, 5, 30, 1], Enum.GetValues<TaskKind>().Select(again.Computed));
    }

    private static (double?, double?)[] Numbers(RunOutcome outcome) =>
        [.. outcome.Results.Analyses.SelectMany(ResultLookup.Numbers)];
}
