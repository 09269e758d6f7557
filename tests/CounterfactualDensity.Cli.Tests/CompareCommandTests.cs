using System.Text.Json.Nodes;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Reporting.Json;

namespace CounterfactualDensity.Cli.Tests;

public sealed class CompareCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Fact]
    public async Task It_prints_what_changed_with_users_text_as_text()
    {
        var result = await ChildProcess.RunCfdensityAsync("compare", Output("may", 100, 1), Output("june", 120, 5));

        Assert.Equal((0, ""), (result.ExitCode, result.Error));
        Assert.Equal(
            """
            120 rows (+20); 1 estimate moved; 1 conclusion changed; 0 new cautions.

            Not compared
              Arm sizes, blanks, levels and ranges: a run's results have no profile of its data.
              The study and cfdensity's version: a run's run.json is missing or damaged.

            Estimates
              cost?[2J, all, mean difference, new vs usual: 1.0 (-1.0 to 3.0) -> 5.0 (3.0 to 7.0); +4.0 SE; now significant

            Analyses
              cost?[2J, all: 100 -> 120 rows

            Not listed: 0 estimates that changed by less than 0.5 standard errors, and 0 that did not change.

            """,
            result.Output.Replace('\uFFFD', '?')
        );
    }

    [Fact]
    public async Task It_leads_with_a_change_of_study()
    {
        string Recorded(string name, string covariates)
        {
            var folder = Output(name, 100, 1);
            var study =
                $$"""{"data": "a.csv", "treatment": "arm", "outcomes": ["y"], "covariates": [{{covariates}}]}""";
            _folder.Write($"{name}/run.json", $$"""{"version": "0.1.0", "data_hash": "ab", "study": {{study}}}""");
            return folder;
        }

        var before = Recorded("may", "\"age\", \"sex\", \"site\"");
        var result = await ChildProcess.RunCfdensityAsync("compare", before, Recorded("june", "\"site\""));

        Assert.StartsWith("The study changed, and the data did not. 100 rows", result.Output);
        Assert.Contains("Changes to the study\n  covariates: dropped age and sex\n", result.Output);
    }

    [Fact]
    public async Task Json_carries_its_version_and_follows_the_threshold()
    {
        var result = await ChildProcess.RunCfdensityAsync(
            "compare",
            Output("may", 100, 5),
            Output("june", 100, 5.25),
            "--json",
            "--threshold",
            "0.25"
        );

        var json = JsonNode.Parse(result.Output)!;
        Assert.Equal((1, 0.25), ((int)json["format_version"]!, (double)json["estimates"]![0]!["shift"]!));
    }

    [Theory]
    [InlineData("absent", "0.5", "There is no ")]
    [InlineData("notes.txt", "0.5", "notes.txt: results.json is damaged")]
    [InlineData("may", "-1", "--threshold is a number")]
    public async Task Bad_input_is_named(string second, string threshold, string message)
    {
        _folder.Write("notes.txt", "{}");

        var result = await ChildProcess.RunCfdensityAsync(
            "compare",
            Output("may", 100, 1),
            _folder[second],
            "--threshold",
            threshold
        );

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, result.Error);
    }

    public void Dispose() => _folder.Dispose();

    private string Output(string name, long rows, double effect)
    {
        var row = new EstimateRow("new", "usual", Estimands.MeanDifference, "", "")
        {
            Estimate = effect,
            Se = 1,
            Lower = effect - 2,
            Upper = effect + 2,
        };
        var analysis = new AnalysisResult("cost\u001b[2J", "all", ResultStatus.Ok, "", rows) { Estimates = [row] };
        Directory.CreateDirectory(_folder[name]);
        File.WriteAllBytes(
            _folder[$"{name}/results.json"],
            ResultsJson.Write(
                new StudyResults("study", 0.95, "arm", ["new", "usual"], "usual", rows, [], [analysis], [])
            )
        );
        return _folder[name];
    }
}
