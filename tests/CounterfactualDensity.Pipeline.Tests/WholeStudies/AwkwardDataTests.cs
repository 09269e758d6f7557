using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

public class AwkwardDataTests : Workbench
{
    [Fact]
    public void A_category_seen_in_one_row_only()
    {
        var patients = new Patients().With("ward", row => row == 17 ? "isolation"
            : row % 2 == 0 ? "east"
            : "west");
        AssertNear(Patients.Effect, Run(patients, "covariates: [x1, ward]").Difference());
    }

    [Fact]
    public void Shards_that_hold_different_categories()
    {
        // Each clinic is one cluster, so it lies in one shard, and its name is the only record of the confounder.
        var patients = new Patients(1500);
        patients
            .With("site", row => (int)(patients.X[row] * 120))
            .With("band", row => $"band {(int)(patients.X[row] * 8)}");
        string[] keys = ["covariates: [band]", "cluster: site"];
        var whole = Run(patients, keys).Difference();
        ShardRows = 60;
        SumsLimits = new() { StoredBytes = int.MaxValue };
        var outcome = Outcome(patients, keys);
        Assert.True(outcome.Computed(Tasks.TaskKind.Sums) > 100);
        AssertNear(Patients.Effect, whole);
        Assert.Equal(whole.Estimate!.Value, outcome.Results.Difference().Estimate!.Value, 1e-6);
        Assert.Equal(whole.Se!.Value, outcome.Results.Difference().Se!.Value, 1e-6);
    }

    [Fact]
    public void A_covariate_that_is_constant_within_a_subgroup()
    {
        var patients = new Patients()
            .With("sex", row => row % 2 == 0 ? "F" : "M")
            .With("pregnant", row => row % 6 == 0 ? 1 : 0);
        var men = Run(patients, "covariates: [x1, pregnant]", "subgroups: [sex]").Analysis("sex=M");
        AssertNear(Patients.Effect, men.Row(Estimands.MeanDifference));
        Assert.Equal(ResultStatus.Ok, men.Status);
    }

    [Theory]
    [InlineData("blank", "blank in every row")]
    [InlineData("constant", "same value")]
    [InlineData("serial", "identifier")]
    [InlineData("code", "identifier")]
    public void A_useless_covariate_is_left_out_with_a_notice(string column, string reason)
    {
        var patients = new Patients()
            .With("blank", _ => null)
            .With("constant", _ => 3)
            .With("serial", row => 1000 + row)
            .With("code", row => $"P-{row:x}z");
        var results = Run(patients, $"covariates: [x1, {column}, x2]");
        Assert.Contains(results.Notices, notice => notice.Contains($"'{column}'") && notice.Contains(reason));
        Assert.Equal(Run(patients).Analysis().Numbers(), results.Analysis().Numbers());
    }

    [Fact]
    public void One_covariate() => AssertNear(Patients.Effect, Run(new Patients(), "covariates: [x1]").Difference());

    [Fact]
    public void No_covariates_give_the_plain_difference_of_means()
    {
        var patients = new Patients();
        double Mean(int arm) => patients.Y.Where((_, row) => patients.A[row] == arm).Average();

        Assert.Equal(Mean(1) - Mean(0), Run(patients, "covariates: []").Difference().Estimate!.Value, 0.02);
    }

    [Fact]
    public void Missing_covariates_and_outcomes_are_modelled_not_dropped()
    {
        // High values of x1, and so of y, go unrecorded more often: the complete cases would give a mean near 12.4.
        var patients = new Patients(3000);
        var random = new RandomStream(3, "missing");
        patients
            .With("y", row => random.NextUniform() < 0.7 * patients.X[row] ? null : patients.Y[row])
            .With("x2", row => row % 4 == 0 ? null : row % 10);
        var results = Run(patients);
        Assert.Equal(3000, results.Rows);
        AssertNear(13, results.Row(Estimands.Mean, arm: "0"), largestError: 0.1);
    }

    [Fact]
    public void Nobody_treated_in_half_the_covariate_space()
    {
        var results = Run(new Patients(1000, x => x < 0.5 ? 0 : 0.6));
        Assert.Equal(ResultStatus.Caution, results.Difference().Status);
        Assert.Contains("Overlap", results.Difference().Note);
    }

    [Theory]
    [InlineData(200, "Fewer than 5 rows have no treatment", false)]
    [InlineData(10, "60 rows have no treatment", true)]
    public void Rows_without_a_treatment_are_left_out_and_counted(int every, string notice, bool isCaution)
    {
        var patients = new Patients();
        var results = Run(patients.With("a", row => row % every == 0 ? null : patients.A[row]));
        Assert.Contains(results.Notices, text => text.StartsWith(notice, StringComparison.Ordinal));
        Assert.Equal(isCaution, results.Difference().Status == ResultStatus.Caution);
        patients.Order = [.. patients.Order.Where(row => row % every != 0)];
        Assert.Equal(Run(patients).Analysis().Numbers(), results.Analysis().Numbers());
    }

    [Fact]
    public void Rows_sorted_by_arm()
    {
        var patients = new Patients();
        patients.Order = [.. patients.Order.OrderBy(row => patients.A[row]).ThenBy(row => patients.Y[row])];
        AssertNear(Patients.Effect, Run(patients).Difference());
    }

    [Fact]
    public void A_weight_of_zero_leaves_the_row_out()
    {
        var patients = new Patients().With("w", row => row % 3);
        var results = Run(patients, "weights: w");
        Assert.Contains("200 rows have a weight of 0 and are left out.", results.Notices);
        patients.Order = [.. patients.Order.Where(row => row % 3 != 0)];
        Assert.Equal(Run(patients, "weights: w").Analysis().Numbers(), results.Analysis().Numbers());
    }

    [Fact]
    public void A_missing_code_in_an_outcome_is_a_caution_and_not_a_notice_too()
    {
        var patients = new Patients();
        var results = Run(patients.With("y", row => row < 20 ? 999 : patients.Y[row]));
        Assert.Contains("often holds 999", results.Difference().Note);
        Assert.Empty(results.Notices);
    }

    [Fact]
    public void One_empty_subgroup_in_ten_stops_nothing()
    {
        var results = Run(
            new Patients(1500),
            "subgroups: [{column: x2, breaks: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 5]}]",
            "models: [{family: series, sizes: 4}]"
        );
        var empty = results.Analysis("x2=[5,inf)");
        Assert.Equal((ResultStatus.Suppressed, "The subgroup has no rows."), (empty.Status, empty.Note));
        Assert.False(results.HasFailures());
        Assert.Equal(
            10,
            results.Analyses.Count(analysis => analysis.Row(Estimands.MeanDifference).Estimate is > 1 and < 3)
        );
    }

    [Fact]
    public void One_constant_outcome_among_others_fails_alone()
    {
        var results = Run(new Patients().With("flat", _ => 1), "outcomes: [flat, y]");
        Assert.True(results.HasFailures());
        Assert.All(results.Analysis(outcome: "flat").Estimates, row =>
            Assert.True(row is { Status: ResultStatus.Failed, Estimate: null } && row.Note.Contains("constant"))
        );
        AssertNear(Patients.Effect, results.Analysis(outcome: "y").Row(Estimands.MeanDifference));
    }

    [Fact]
    public void A_binary_outcome_has_probabilities_and_a_mean_but_no_density()
    {
        var patients = new Patients(1500);
        var analysis = Run(patients.With("y", row => row % 10 < 2 + 3 * patients.A[row] ? 1 : 0)).Analysis();
        AssertNear(0.3, analysis.Row(Estimands.AtomDifference, "1"), largestError: 0.04);
        Assert.Equal(
            analysis.Row(Estimands.AtomDifference, "1").Estimate!.Value,
            analysis.Row(Estimands.MeanDifference).Estimate!.Value,
            1e-6
        );
        Assert.Empty(analysis.Densities);
    }

    [Fact]
    public void A_point_mass_and_the_density_add_up_to_one()
    {
        var patients = new Patients(2000);
        var analysis = Run(patients.With("y", row => row % 10 < 3 ? 0 : Math.Exp(patients.Y[row] / 2))).Analysis();
        var zero = analysis.Row(Estimands.Atom, "0", "0");
        var curve = analysis.Densities[0];
        var mass = Enumerable
            .Range(1, curve.Y.Length - 1)
            .Sum(point =>
                (curve.Y[point] - curve.Y[point - 1]) * (curve.Density[point] + curve.Density[point - 1]) / 2
            );
        AssertNear(0.3, zero, largestError: 0.03);
        Assert.Equal(1, mass + zero.Estimate!.Value, 0.01);
    }

    [Fact]
    public void One_wild_value_does_not_flatten_the_picture()
    {
        var patients = new Patients();
        var curve = Run(patients.With("y", row => row == 9 ? 9_999_999 : patients.Y[row])).Analysis().Densities[0];
        Assert.InRange(curve.Y[^1], 17, 40);
        Assert.InRange(curve.Density.Max(), 0.12, 0.25);
    }
}
