using static CounterfactualDensity.Reporting.Tests.Disclosure.PublishedFiles;

namespace CounterfactualDensity.Reporting.Tests.Disclosure;

public sealed class TotalSubtractionTests : UnadjustedTrial
{
    private const string BySite = "subgroups: [site]";

    // In each arm the north has 80 rows and the south 120.
    public TotalSubtractionTests() => Trial.With("site", Site).With("y", row => row % 4);

    [Theory]
    [InlineData("island")]
    [InlineData(null)]
    public void The_total_less_the_subgroups_gives_neither_one_rows_outcome_nor_its_count(string? site)
    {
        Trial.With("site", row => row == 3 ? site : Site(row));
        var (open, guarded) = Publish(BySite);
        static double? Outcome(PublishedFiles files) =>
            Arm * files.Estimate("mean", "1")
            - 79 * files.Estimate("mean", "1", subgroup: "site=north")
            - 120 * files.Estimate("mean", "1", subgroup: "site=south");

        Assert.Equal(3, Outcome(open)!.Value, 1.0);
        Assert.Equal(1, Unaccounted(open));
        Assert.Null(Outcome(guarded));
        Assert.Null(Unaccounted(guarded));
        Assert.Contains("the total less the subgroups", guarded.Row("mean", "1", subgroup: "site=north")!["note"]);
        Assert.NotNull(guarded.Estimate("mean_difference", "1", subgroup: "site=south"));
    }

    [Fact]
    public void An_adjusted_study_withholds_a_size_and_keeps_the_estimates()
    {
        Trial.With("site", row => row == 3 ? null : Site(row));
        var (open, guarded) = Publish(BySite, "covariates: [x1]");

        // The overlap check's threshold is 0.1 + 2 sqrt(0.09 / n).
        static double ByThreshold(PublishedFiles files) =>
            0.36 / Math.Pow(files.Check("overlap", "1", subgroup: "site=north", column: "threshold")!.Value - 0.1, 2);

        Assert.Equal(159, ByThreshold(open), 0.01);
        Assert.NotEqual(159, ByThreshold(guarded), 5.0);
        Assert.Null(Unaccounted(guarded));
        Assert.Equal(open.Estimates, guarded.Estimates);
    }

    [Fact]
    public void A_subgroups_rare_events_do_not_follow_from_the_others()
    {
        Trial.With("y", row => row < 2 || (row >= 80 && row % 4 == 0) ? 1 : 0);
        var (open, guarded) = Publish(BySite);
        static double? Events(PublishedFiles files) =>
            Arm * files.Estimate("mean", "1") - 120 * files.Estimate("mean", "1", subgroup: "site=south");

        Assert.Equal(2, Events(open)!.Value, 0.45);
        Assert.Null(Events(guarded));
        Assert.Null(guarded.Estimate("heterogeneity_test", "1", "site"));
        Assert.NotNull(guarded.Estimate("mean_difference", "1"));
    }

    [Fact]
    public void A_small_arm_of_a_subgroup_does_not_follow_from_the_sizes()
    {
        Trial.With("site", row => row is < 3 or >= 320 ? "north" : "south");
        var (open, guarded) = Publish(BySite, "covariates: [x1]");

        Assert.Equal(83, 2 * Arm - (int)open.Analysis("site=south")["rows"]!);
        Assert.Null(guarded.Analysis("site=north")["rows"]);
        Assert.Null(guarded.Analysis("site=south")["rows"]);
    }

    [Fact]
    public void A_few_missing_outcomes_follow_from_no_check()
    {
        Trial.With("y", row => row is < 3 or (>= 100 and < 110) ? null : row % 4);
        var (open, guarded) = Publish(BySite);
        static double? ByTotal(PublishedFiles files) =>
            Arm * files.Check("missing_outcome", "1")
            - 120 * files.Check("missing_outcome", "1", subgroup: "site=south");
        static double? BySize(PublishedFiles files) =>
            80 - files.Check("effective_sample_size", "1", subgroup: "site=north");
        static double? ByThreshold(PublishedFiles files) =>
            files.Check("held_out_fit", "1", "observation", "site=north", "threshold") is { } limit
                ? 9 / Math.Pow(limit + 0.1, 2)
                : null;

        foreach (var count in new[] { ByTotal, BySize, ByThreshold })
        {
            Assert.Equal(3, count(open)!.Value, 0.45);
            Assert.Null(count(guarded));
        }
    }

    [Fact]
    public void The_files_rows_less_those_analysed_do_not_count_the_few_left_out()
    {
        Trial.With("a", row => row < 3 ? null
            : row < Arm ? 1
            : 0);
        var (open, guarded) = Publish();
        static int LeftOut(PublishedFiles files) => (int)files.Run["data"]!["rows"]! - (int)files.Results["rows"]!;

        Assert.Equal(3, LeftOut(open));
        Assert.Equal(0, LeftOut(guarded));
        Assert.True((bool?)guarded.Run["data"]!["has_more_rows"]);
        Assert.Contains("Fewer than 5 rows have no treatment", guarded.Report);
    }

    [Fact]
    public void One_less_the_overlap_plots_shares_does_not_count_a_small_bin()
    {
        // Three rows of arm 1 look like arm 0.
        Trial.With("kind", row => row is < 3 or >= 300 ? "b" : "a");
        var (open, guarded) = Publish("covariates: [kind]");
        static double[] Bins(PublishedFiles files) =>
            [.. Numbers(files.Analysis()["overlap"]![0]!["in_arm"]).Select(share => Arm * share)];

        Assert.Equal(3, Bins(open).Where(IsSmall).Sum(), 1e-6);
        Assert.Equal(0, Arm - Bins(guarded).Sum(), 1e-6);
        Assert.DoesNotContain(Bins(guarded), IsSmall);
    }

    [Fact]
    public void The_balance_of_a_rare_diagnosis_does_not_count_it()
    {
        Trial.With("rare", row => row < 2 ? 1 : 0);
        var (open, guarded) = Publish("covariates: [rare, x1]");

        // An arm without it lies sqrt(p / (1 - p)) from the mean.
        Assert.Equal(2, 2 * Arm * Math.Pow(open.Check("balance_before", "0", "rare")!.Value, 2), 0.05);
        Assert.Null(guarded.Check("balance_before", "0", "rare"));
        Assert.NotNull(guarded.Check("balance_before", "0", "x1"));
    }

    private static string Site(int row) => row % Arm < 80 ? "north" : "south";

    private static int? Unaccounted(PublishedFiles files) =>
        2 * Arm - (int?)files.Analysis("site=north")["rows"] - (int?)files.Analysis("site=south")["rows"];
}
