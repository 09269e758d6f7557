using static CounterfactualDensity.Reporting.Tests.Disclosure.PublishedFiles;

namespace CounterfactualDensity.Reporting.Tests.Disclosure;

public sealed class FewValueSubtractionTests : UnadjustedTrial
{
    private static readonly string[] Common = ["0", "1", "2"];

    [Fact]
    public void One_less_the_other_probabilities_gives_only_a_pool()
    {
        WithFours(2);
        var (open, guarded) = Publish();
        static double Rest(PublishedFiles files) =>
            Arm * (1 - Common.Append("3").Sum(value => files.Estimate("atom", "1", value) ?? 0));

        Assert.Equal(2, Rest(open), 0.05);
        Assert.Equal(2, Arm * open.Steps("1")[^2], 0.05);
        Assert.Equal(20, Rest(guarded), 0.05);
        Assert.DoesNotContain(guarded.Steps("1"), step => IsSmall(Arm * step));
        Assert.Equal(0.1, guarded.Estimate("probability", "1", "[3,inf)")!.Value, 1e-3);
        Assert.Equal(0.1 - 0.2, guarded.Estimate("probability_difference", "1", "[3,inf)")!.Value, 1e-3);
        Assert.Contains("pools neighbouring values", guarded.Row("probability", "1", "[3,inf)")!["note"]);
        Assert.Equal(0.1, guarded.Estimate("atom", "0", "4")!.Value, 1e-3);
        Assert.Null(guarded.Estimate("atom_difference", "1", "4"));
    }

    [Fact]
    public void Neither_the_mean_nor_its_standard_error_tells_one_rare_row_from_two()
    {
        var published = new List<string>();
        foreach (var fours in new[] { 1, 2 })
        {
            WithFours(fours);
            var (open, guarded) = Publish();
            var mean = open.Estimate("mean", "1")!.Value;
            var error = Number(open.Row("mean", "1")!["se"])!.Value;

            // Sixty rows have each of 0, 1 and 2, and twenty have 3 or 4.
            Assert.Equal(fours, Arm * mean - (60 + 120 + 60), 0.05);
            Assert.Equal(fours, Math.Round((Arm * (error * error * (Arm - 0.5) + mean * mean) - (60 + 240 + 180)) / 7));
            string[] columns = ["estimate", "se", "lower", "upper"];
            published.Add(string.Join(' ', columns.Select(column => guarded.Row("mean", "1")![column])));

            foreach (var estimand in new[] { "mean", "mean_difference" })
            {
                var exact = open.Row(estimand, "1")!;
                var rounded = guarded.Row(estimand, "1")!;
                Assert.Equal(Number(exact["estimate"])!.Value, Number(rounded["estimate"])!.Value, 0.015);
                Assert.InRange(Number(exact["lower"])!.Value - Number(rounded["lower"])!.Value, 0, 0.05);
                Assert.InRange(Number(rounded["upper"])!.Value - Number(exact["upper"])!.Value, 0, 0.05);
                Assert.True((Number(rounded["p_value"]) ?? 1) >= (Number(exact["p_value"]) ?? 1));
                Assert.Equal("caution", rounded["status"]);
                Assert.StartsWith("Rounded", rounded["note"]);
            }
        }

        Assert.Equal(published[0], published[1]);
    }

    [Fact]
    public void An_adjusted_count_keeps_its_exact_mean_difference()
    {
        WithFours(1);
        var (open, guarded) = Publish("covariates: [x1, x2]");

        Assert.NotNull(guarded.Estimate("mean_difference", "1"));
        Assert.Equal(open.Row("mean_difference", "1"), guarded.Row("mean_difference", "1"));
        Assert.Null(guarded.Estimate("atom", "1", "4"));
    }

    [Fact]
    public void Nothing_counts_three_events()
    {
        Trial.With("y", row => row is < 3 or >= 360 ? 1 : 0);
        var (open, guarded) = Publish("outcomes: [{column: y, intervals: [[0.5, null]]}]");
        var error = Number(open.Row("mean", "1")!["se"])!.Value;

        Assert.Equal(3, Arm * (open.Estimate("mean", "0")!.Value + open.Estimate("mean_difference", "1")!.Value), 0.05);
        Assert.Equal(3, Arm * Arm * error * error, 0.2);
        Assert.Equal(open.Row("mean_difference", "1")!["p_value"], open.Row("equality_test", "1")!["p_value"]);
        Assert.All(guarded.Estimates.FindAll(row => row["arm"] == "1"), row =>
            Assert.Equal(
                "suppressed",
                string.Concat(row["estimate"], row["se"], row["lower"], row["upper"], row["p_value"], row["status"])
            )
        );
        Assert.Equal([1], guarded.Steps("1"));
        Assert.Equal(0.2, guarded.Estimate("mean", "0")!.Value, 1e-3);
    }

    [Fact]
    public void A_rare_level_in_words_is_pooled_under_its_names()
    {
        Trial.With("y", row => row == 0 ? "severe"
            : row % 3 == 0 ? "mild"
            : "none");
        var (_, guarded) = Publish("outcomes: [{column: y, levels: [none, mild, severe]}]");

        Assert.Equal(67, Arm * guarded.Estimate("probability", "1", "mild or severe")!.Value, 0.1);
    }

    // Arm 1 has twenty rows of 3 or 4, and arm 0 twenty of each.
    private void WithFours(int fours) => Trial.With("y", row => row < fours || row >= 380 ? 4
            : row is < 20 or >= 360 ? 3
            : row % 3);
}
