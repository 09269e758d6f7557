using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.StudyFiles;

namespace CounterfactualDensity.Reporting.Tests.Disclosure;

public sealed class RareNameTests : UnadjustedTrial
{
    private const string Marker = "MARKER";

    [Fact]
    public void A_rare_level_is_in_no_file_and_no_tasks_name()
    {
        Trial.With("site", row => row < 4 ? Marker
            : row % 2 == 0 ? "north"
            : "south");
        var (open, guarded) = Publish("subgroups: [site]");
        var study = StudyFile.Parse(
            $"{{data: '{Folder["data.csv"]}', treatment: a, outcomes: [y], covariates: [], subgroups: [site]}}",
            "study.yaml"
        );

        Assert.Contains(Marker, open.AllText);
        Assert.DoesNotContain(Marker, guarded.AllText);
        Assert.Contains("is neither named nor shown", guarded.Report);
        Assert.All(StudyPreview.Of(study).Tasks, task => Assert.DoesNotMatch($"{Marker}|north", task.Name));
    }

    [Fact]
    public void A_level_whose_only_row_is_left_out_is_not_named()
    {
        Trial.With("site", row => row == 0 ? Marker : "north").With("a", row => row == 0 ? null : row % 2);
        var (open, guarded) = Publish("subgroups: [site]");

        Assert.Contains(Marker, open.AllText);
        Assert.DoesNotContain(Marker, guarded.AllText);
    }

    [Fact]
    public void An_outcomes_rare_value_is_not_named()
    {
        Trial.With("y", row => row == 0 ? 4321.125 : row % 3);
        var (open, guarded) = Publish("covariates: [x1]");

        Assert.Contains("4321.125", open.AllText);
        Assert.DoesNotContain("4321.125", guarded.AllText);
        Assert.NotNull(guarded.Estimate("probability_difference", "1", "[2,inf)"));
    }

    [Fact]
    public void An_arm_below_the_minimum_is_not_named_even_where_an_outcome_fails_in_it()
    {
        Trial
            .With("a", row => row < 15 ? Marker
                : row % 2 == 0 ? "new"
                : "old")
            .With("z", row => row < 12 ? null : row % 7);
        string Published(int minimum) =>
            new PublishedFiles(Outcome(Trial, "outcomes: [y, z]", $"minimum_cell: {minimum}")).AllText;

        Assert.Contains($"too few rows of arm '{Marker}'", Published(15));
        Assert.Contains("too few rows of arm '(unnamed 1)'", Published(16));
        Assert.DoesNotContain(Marker, Published(16));
        Assert.DoesNotContain(Marker, Refusal(Trial, "outcomes: [z]", "minimum_cell: 16"));
        Assert.DoesNotContain(Marker, Refusal(Trial, "treatment: {column: a, reference: none}", "minimum_cell: 16"));
        Assert.DoesNotContain(Marker, Refusal(Trial, "propensity: {known: {new: 0.5, old: 0.5}}", "minimum_cell: 16"));
    }

    [Fact]
    public void An_arm_of_three_rows_is_refused_by_its_line_and_not_by_its_name()
    {
        Trial.With("a", row => row is >= 7 and < 10 ? Marker
            : row % 2 == 0 ? "new"
            : "old");

        Assert.StartsWith(
            "Arm '(unnamed 1)' of the treatment column 'a' has too few rows: fewer than 5, "
                + "where at least 10 are needed. Its first is at line 9.",
            Refusal(Trial)
        );
        Assert.Contains(
            $"'{Marker}' of the treatment column 'a' has too few rows: 3,",
            Refusal(Trial, "minimum_cell: 0")
        );
    }

    [Theory]
    [InlineData("subgroups: [id]", 400)]
    [InlineData("subgroups: [id]", 200)]
    [InlineData("subgroups: [id]\nminimum_cell: 0", 200)]
    [InlineData("subgroups: [{column: id, breaks: [1]}]", 200)]
    [InlineData("treatment: id", 200)]
    [InlineData("treatment: id", 6)]
    [InlineData("treatment: id", 1)]
    [InlineData("outcomes: [id]", 200)]
    [InlineData("outcomes: [{column: id, levels: [low, high]}]", 200)]
    [InlineData("weights: id", 200)]
    public void An_identifier_in_any_role_is_refused_without_a_value(string key, int rows)
    {
        Trial.With("id", row => $"{Marker}-{row}").With("a", row => row % 2).Order = [.. Enumerable.Range(0, rows)];
        var message = Refusal(Trial, key);

        Assert.Contains("'id'", message);
        Assert.DoesNotContain(Marker, message);
    }

    [Theory]
    [InlineData("covariates: [id]")]
    [InlineData("covariates: [id]\ncategorical: [id]")]
    [InlineData("cluster: id")]
    public void An_identifier_that_is_accepted_is_in_no_file(string key)
    {
        Trial.With("id", row => $"{Marker}-{row}");

        Assert.DoesNotContain(Marker, new PublishedFiles(Outcome(Trial, key)).AllText);
    }

    [Fact]
    public void A_row_that_is_taken_for_the_header_is_not_listed()
    {
        var path = Folder.Write("bare.csv", $"{Marker},Y,61\nother,N,58\nthird,N,47\n");
        var message = Assert.Throws<Data.InputException>(() => RunFile(path)).Message;

        Assert.Contains("has no column 'a'", message);
        Assert.DoesNotContain(Marker, message);
    }
}
