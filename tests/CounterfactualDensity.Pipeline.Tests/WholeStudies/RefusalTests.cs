namespace CounterfactualDensity.Pipeline.Tests.WholeStudies;

public class RefusalTests : Workbench
{
    [Fact]
    public void An_unknown_column_is_named_with_the_nearest() =>
        AssertNames(Refusal(new Patients().With("height", row => row % 7), "covariates: [heigth]"), "heigth", "height");

    [Fact]
    public void Text_in_the_outcome_is_located()
    {
        var patients = new Patients();
        AssertNames(Refusal(patients.With("y", row => row == 40 ? "refused" : patients.Y[row])), "'y'", "line 42");
    }

    [Fact]
    public void A_constant_outcome() =>
        AssertNames(Refusal(new Patients().With("y", row => row % 9 == 0 ? null : 4)), "'y'", "constant");

    [Fact]
    public void One_arm_only() => AssertNames(Refusal(new Patients().With("a", _ => "drug")), "'a'", "only one arm");

    [Fact]
    public void Three_treated_rows_in_200() =>
        AssertNames(Refusal(new Patients(200).With("a", row => row < 3 ? 1 : 0)), "Arm '1'", "too few rows");

    [Fact]
    public void An_outcome_that_one_arm_lacks()
    {
        var patients = new Patients();
        AssertNames(
            Refusal(patients.With("y", row => patients.A[row] == 1 ? null : patients.Y[row])),
            "'y'",
            "arm '1'"
        );
    }

    [Fact]
    public void A_dose_as_the_treatment() =>
        AssertNames(Refusal(new Patients().With("a", row => row % 40)), "'a'", "40 levels");

    [Theory]
    [InlineData("y")]
    [InlineData("A")]
    public void The_outcome_or_treatment_among_the_covariates(string column) =>
        AssertNames(Refusal(new Patients(), $"covariates: [x1, {column}]"), "covariates", column);

    [Fact]
    public void Six_clusters_with_one_treated() =>
        AssertNames(
            Refusal(
                new Patients().With("site", row => row % 6).With("a", row => row % 6 == 0 ? 1 : 0),
                "cluster: site"
            ),
            "'site'",
            "only 1 of the 6 clusters"
        );

    [Fact]
    public void Fewer_clusters_than_folds() =>
        AssertNames(Refusal(new Patients().With("site", row => row % 4), "cluster: site"), "4 clusters", "folds");

    [Fact]
    public void A_blank_cluster_is_located() =>
        AssertNames(
            Refusal(new Patients().With("site", row => row == 8 ? null : row % 30), "cluster: site"),
            "'site'",
            "line 10"
        );

    [Theory]
    [InlineData(-1.0, "negative")]
    [InlineData(null, "missing")]
    public void A_bad_weight_is_located(double? weight, string fault) =>
        AssertNames(
            Refusal(new Patients().With("w", row => row == 5 ? weight : 1), "weights: w"),
            "'w'",
            fault,
            "line 7"
        );

    [Fact]
    public void Weights_that_are_all_zero() =>
        AssertNames(Refusal(new Patients().With("w", _ => 0), "weights: w"), "Every weight", "'w'");

    [Fact]
    public void A_reference_that_is_no_level() =>
        AssertNames(
            Refusal(new Patients(), "treatment: {column: a, reference: placebo}"),
            "treatment.reference",
            "placebo",
            "0, 1"
        );

    [Fact]
    public void Known_propensities_that_miss_an_arm() =>
        AssertNames(
            Refusal(new Patients().With("a", row => row % 3), "propensity: {known: {0: 0.5, 1: 0.5}}"),
            "propensity.known",
            "'2'"
        );

    [Fact]
    public void A_measurement_as_a_subgroup_without_breaks() =>
        AssertNames(Refusal(new Patients(), "subgroups: [x1]"), "'x1'", "breaks");

    [Fact]
    public void Too_many_tasks()
    {
        var patients = new Patients();
        var outcomes = Enumerable.Range(0, 150).Select(index => $"y{index}").ToList();
        foreach (var outcome in outcomes)
            patients.With(outcome, row => patients.Y[row]);
        AssertNames(
            Refusal(
                patients.With("site", row => row % 240),
                $"outcomes: [{string.Join(',', outcomes)}]",
                "subgroups: [site]"
            ),
            "tasks",
            "limit is 1000000"
        );
    }

    private static void AssertNames(string message, params string[] parts) =>
        Assert.All(parts, part => Assert.Contains(part, message));
}
