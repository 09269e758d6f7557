using System.Text.Json.Nodes;

namespace CounterfactualDensity.Reporting.Tests.Disclosure;

public sealed class StudyTableSubtractionTests : UnadjustedTrial
{
    [Fact]
    public void No_total_less_the_other_steps_counts_the_few_that_fail_a_test()
    {
        Trial.With("age", row => row).With("site", row => row is >= 100 and < 103 ? "island" : "town");
        var (open, guarded) = Publish("where: {age: {min: 40}, site: town}");
        static int[] Unexplained(PublishedFiles files) =>
            [
                .. new[] { (int)files.Run["data"]!["rows"]!, (int)Step(files, "read")["rows"]! }.Select(read =>
                    read - 40 - (int)files.Results["rows"]!
                ),
            ];

        Assert.Equal([3, 3], Unexplained(open));
        Assert.Equal([0, 0], Unexplained(guarded));
        Assert.Null(Step(guarded, "where")["rows"]);
        Assert.Contains("<td>just over 397", guarded.Report);
        Assert.Contains("site is not town<td>fewer than 5", guarded.Report);
        Assert.DoesNotContain("island", guarded.AllText);
    }

    [Theory]
    [InlineData(1, 397, 397)]
    [InlineData(2, 400, 794)]
    public void Neither_rows_nor_people_count_the_few_without_a_treatment(int each, int read, int people)
    {
        Trial.With("a", row => row < 3 ? null : row % 2).With("n", row => row < 3 ? 1 : each);
        var (open, guarded) = Publish("weights: {column: n, kind: frequency}");

        Assert.Equal(3, (int)Step(open, "people")["rows"]! - (int)open.Results["rows"]!);
        Assert.Equal(people, (int)Step(guarded, "people")["rows"]!);
        Assert.Equal(people, (int)guarded.Results["rows"]!);
        Assert.Equal(read, (int)guarded.Run["data"]!["rows"]!);
    }

    [Fact]
    public void An_arm_less_its_outcomes_does_not_count_a_few_missing_ones()
    {
        Trial.With("y", row => row is < 3 or >= 380 ? null : Spread(row));
        var (open, guarded) = Publish();

        Assert.Equal("[180,197]", ByArm(open, "observed"));
        Assert.Equal("[180,null]", ByArm(guarded, "observed"));
        Assert.Null(Step(guarded, "observed")["rows"]);
    }

    [Fact]
    public void A_small_arm_follows_from_no_other()
    {
        Trial.With("a", row => row < 12 ? 2
            : row < 150 ? 1
            : 0);
        var files = new PublishedFiles(Outcome(Trial, "minimum_cell: 20"));

        Assert.Equal("[250,null,null]", ByArm(files, "analysed"));
        Assert.Equal("[250,null,null]", ByArm(files, "observed"));
        Assert.Null(files.Results["covariates"]);
    }

    [Fact]
    public void A_few_trimmed_rows_of_one_arm_follow_from_no_total()
    {
        Trial.With("ward", row => row is < 3 or >= 280 ? "closed" : "open");
        var (open, guarded) = Publish("covariates: [ward]", "population: trimmed");

        Assert.Equal("[120,3]", ByArm(open, "trimmed"));
        Assert.Equal("[null,null]", ByArm(guarded, "trimmed"));
        Assert.Null(guarded.Analysis()["rows"]);
    }

    [Fact]
    public void An_arms_blanks_less_those_that_trimming_keeps_do_not_count_a_few()
    {
        Trial.With("ward", row => row >= 280 ? "closed" : "open");
        Trial.With("age", row => row is < 20 or (>= 200 and < 220) or >= 398 ? null : (int)Spread(row));
        var (open, guarded) = Publish("covariates: [ward, age]", "population: trimmed");

        Assert.Equal("blank  22 20", Counts(open)[^1]);
        Assert.Equal(40, 280 * open.Check("missing_covariate", "", "age")!.Value, 1e-6);
        Assert.Equal("[null,null]", Rows(guarded)[^1]!["before"]!.ToJsonString());
    }

    [Fact]
    public void A_rare_level_is_unnamed_and_pooled_with_another()
    {
        Trial.With("site", row => row < 2 ? "island"
            : row % 4 == 0 ? "hill"
            : "town");
        var (open, guarded) = Publish("covariates: [site]");

        Assert.Equal(["level hill 50 49", "level island 0 2", "level town 150 149"], Counts(open));
        Assert.Equal(["level town 150 149", "other_levels  50 51"], Counts(guarded));
        Assert.DoesNotContain("island", guarded.AllText);
    }

    [Fact]
    public void A_few_blanks_of_an_arm_join_the_pool_and_do_not_uncover_a_rare_level()
    {
        // The pool would have 6 rows of each arm, but 9 blanks in all would leave the 3 of the island.
        Trial.With("site", row => row < 3 ? "island"
            : row is < 6 or >= 394 ? null
            : row % 4 == 0 ? "hill"
            : "town");
        var (open, guarded) = Publish("covariates: [site]");

        Assert.Contains("blank  6 3", Counts(open));
        Assert.Equal(["level town 145 146", "other_or_blank  55 54"], Counts(guarded));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(7, 0)]
    [InlineData(7, 2)]
    public void A_number_that_marks_a_few_rows_of_an_arm_has_no_mean(int rare, int other)
    {
        Trial.With("dose", row => row is < 2 or >= 350 ? rare : row % 2 * other);
        var (open, guarded) = Publish("covariates: [dose]");

        Assert.NotEmpty(Rows(open)[0]!["before"]!.AsArray());
        Assert.Equal(["withheld  "], Counts(guarded));
    }

    [Fact]
    public void A_mean_of_whole_numbers_does_not_tell_its_few_blanks()
    {
        Trial.With("age", row => row < 3 ? null : (int)Spread(row));
        var (open, guarded) = Publish("covariates: [age]");
        static double Sum(PublishedFiles files) => 197 * (double)Rows(files)[0]!["before"]![1]!;

        Assert.Equal(Math.Round(Sum(open)), Sum(open), 1e-6);
        Assert.NotEqual(Math.Round(Sum(guarded)), Sum(guarded), 1e-6);
        Assert.Equal("[null,null]", Rows(guarded)[1]!["before"]!.ToJsonString());
    }

    [Fact]
    public void A_subgroups_withheld_size_does_not_follow_from_its_shares()
    {
        Trial.With("site", row => row < 2 ? "island"
            : row % 4 == 0 ? "hill"
            : "town");

        Assert.Equal(["withheld  "], Counts(Publish("subgroups: [site]").Guarded));
    }

    [Fact]
    public void Shares_under_even_weights_do_not_describe_the_few_without_an_outcome()
    {
        Trial.With("sex", row => row % 2 == 0 ? "F" : "M").With("y", row => row is 0 or 2 ? null : Spread(row));
        var (open, guarded) = Publish("covariates: [sex]", "propensity: {known: {0: 0.5, 1: 0.5}}");

        Assert.Equal(98, 198 * (double)Rows(open)[0]!["after"]![1]!, 0.45);
        Assert.Null(Rows(guarded)[0]!["after"]![1]);
        Assert.Null(Rows(guarded)[0]!["difference_after"]);
    }

    private static JsonNode Step(PublishedFiles files, string stage) =>
        files.Results["flow"]!.AsArray().Last(step => (string?)step!["stage"] == stage)!;

    private static string ByArm(PublishedFiles files, string stage) => Step(files, stage)["arm_rows"]!.ToJsonString();

    private static JsonArray Rows(PublishedFiles files) => files.Results["covariates"]!["rows"]!.AsArray();

    private static string[] Counts(PublishedFiles files) =>
        [
            .. from row in Rows(files)
            let counts = PublishedFiles.Numbers(row["before"]).Select(share => Math.Round(Arm * share, 6))
            select $"{row["figure"]} {row["level"]} {string.Join(' ', counts)}",
        ];
}
