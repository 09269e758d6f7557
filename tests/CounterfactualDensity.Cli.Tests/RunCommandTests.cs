using System.Globalization;
using System.Text.Json;

namespace CounterfactualDensity.Cli.Tests;

public sealed class RunCommandTests : IDisposable
{
    private static readonly string[] RepeatableFiles =
    [
        "estimates.csv",
        "densities.csv",
        "diagnostics.csv",
        "results.json",
    ];
    private static readonly string Example = Repository.PathOf("examples/shape.yaml");
    private static readonly string ExampleData = Repository.PathOf("examples/shape.csv");

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_example_finds_the_true_effects_and_a_second_run_computes_nothing()
    {
        var result = await RunAsync("out", Example);
        var rows = File.ReadLines(_folder["out/estimates.csv"]).Select(line => line.Split(',')).ToArray();
        foreach (var (estimand, truth) in new[] { ("mean_difference", 0), ("distance", 0.971) })
        {
            var row = rows.Single(row => row[4] == estimand);
            Assert.InRange(
                truth,
                double.Parse(row[9], CultureInfo.InvariantCulture),
                double.Parse(row[10], CultureInfo.InvariantCulture)
            );
        }

        Assert.Contains("report.html", result.Error);
        Assert.NotEmpty(result.Output);
        Assert.Equal((19, 0), Tasks("out"));
        await RunAsync("out", Example);
        Assert.Equal((0, 19), Tasks("out"));
    }

    [Fact]
    public async Task The_reference_and_the_population_can_be_given_as_flags()
    {
        var study = Study("population: overlap");
        var result = await RunAsync("out", study, "--reference", "1", "--population", "treated");
        Assert.Contains("The estimates describe the treated: the people with a = 0.", result.Output);
        Assert.Contains("y, 0 vs 1", result.Output);

        var refused = await ChildProcess.RunCfdensityAsync(["run", study, "--population", "untreated"]);
        Assert.Equal(2, refused.ExitCode);
        Assert.Contains("--population must be one of all, treated, overlap, trimmed", refused.Error);
    }

    [Fact]
    public async Task Output_is_the_same_at_1_2_and_7_threads_and_in_any_locale()
    {
        var study = Study("subgroups: [{column: x2, breaks: [0.5]}]", "effects: {distances: [l2, kl]}");
        await RunAsync("1", study, "--threads", "1");
        await RunAsync("2", study, "--threads", "2");
        using var german = ChildProcess.Cfdensity(
            ["run", study, "--threads", "7", "--out", _folder["7"]],
            null,
            new Dictionary<string, string?> { ["LC_ALL"] = "de_DE.UTF-8" }
        );
        Assert.Equal(0, (await german.FinishAsync()).ExitCode);
        AssertSameOutput("1", "2");
        AssertSameOutput("1", "7");
    }

    [Fact]
    public async Task A_killed_run_resumes_where_it_stopped()
    {
        var study = Study("repeats: 4");
        await RunAsync("whole", study);
        var total = Artifacts("whole");
        using (var doomed = ChildProcess.Cfdensity(["run", study, "--threads", "1", "--out", _folder["resumed"]]))
        {
            while (Artifacts("resumed") < total / 3 && !doomed.Process.HasExited)
                await Task.Delay(5);
        }

        Assert.False(File.Exists(_folder["resumed/estimates.csv"]));
        await RunAsync("resumed", study);
        Assert.True(Tasks("resumed") is (> 0, > 1));
        AssertSameOutput("whole", "resumed");
    }

    [Fact]
    public async Task Flags_stand_in_for_a_study_file()
    {
        await RunAsync("file", Study("name: shape"));
        await RunAsync(
            "flags",
            "--data",
            ExampleData,
            "--treatment",
            "a",
            "--outcome",
            "y",
            "--covariates",
            "x1, x2,x3"
        );
        AssertSameOutput("file", "flags");
    }

    [Theory]
    [InlineData("--covariates", "--data", "{data}", "--treatment", "a", "--outcome", "y")]
    [InlineData("'x0'", "--data", "{data}", "--treatment", "a", "--outcome", "y", "--covariates", "x0")]
    [InlineData("covariates", "--data", "{data}", "--treatment", "a", "--outcome", "y", "--covariates", "x1,y")]
    [InlineData("absent.csv", "--data", "absent.csv", "--treatment", "a", "--outcome", "y", "--covariates", "x1")]
    [InlineData("absent.yaml", "absent.yaml")]
    [InlineData("not both", "{study}", "--outcome", "y")]
    [InlineData("--threads", "{study}", "--threads", "0")]
    [InlineData("--fast", "{study}", "--fast")]
    [InlineData("--store", "{study}", "--store", "{data}")]
    public async Task A_bad_command_exits_2_and_names_the_cause(string cause, params string[] arguments)
    {
        var result = await ChildProcess.RunCfdensityAsync([
            "run",
            .. arguments.Select(argument => argument.Replace("{data}", ExampleData).Replace("{study}", Example)),
            "--out",
            _folder["out"],
        ]);
        Assert.Equal(2, result.ExitCode);
        Assert.Contains(cause, result.Error);
        Assert.DoesNotContain("   at ", result.Error);
    }

    [Fact]
    public async Task A_failed_outcome_exits_3_and_the_rest_is_written()
    {
        var data = _folder.Write(
            "data.csv",
            string.Join(
                '\n',
                File.ReadLines(ExampleData).Take(300).Select((line, index) => line + (index == 0 ? ",flat" : ",1"))
            )
        );
        var result = await ChildProcess.RunCfdensityAsync(
            "run",
            "--data",
            data,
            "--treatment",
            "a",
            "--outcome",
            "y,flat",
            "--covariates",
            "x1",
            "--out",
            _folder["out"]
        );
        var differences = File.ReadLines(_folder["out/estimates.csv"])
            .Where(line => line.Contains(",mean_difference,"))
            .Select(line => line.Split(',')[13]);
        Assert.Equal(3, result.ExitCode);
        Assert.Equal(["ok", "failed"], differences);
    }

    [Fact]
    public async Task Check_shows_the_data_and_the_plan_and_writes_nothing()
    {
        using var check = ChildProcess.Cfdensity(["check", Example], _folder.Root);
        var result = await check.FinishAsync();
        var treated = File.ReadLines(ExampleData).Count(line => line.Split(',')[10] == "1");
        Assert.Equal(0, result.ExitCode);
        Assert.Matches(@"x1 +number +0\n", result.Output);
        Assert.Matches($@"\n1 +{treated}\n", result.Output);
        Assert.Contains(
            "19 tasks: 1 prepare, 5 propensity, 5 nuisance, 5 sums, 1 candidate, 1 effect, 1 summary.",
            result.Output
        );
        Assert.Empty(Directory.GetFileSystemEntries(_folder.Root));
    }

    private string Study(params string[] keys) =>
        _folder.Write(
            "study.yaml",
            string.Join(
                '\n',
                [$"data: '{ExampleData}'", "treatment: a", "outcomes: [y]", "covariates: [x1, x2, x3]", .. keys]
            )
        );

    private async Task<ProcessResult> RunAsync(string output, params string[] arguments)
    {
        var result = await ChildProcess.RunCfdensityAsync(["run", .. arguments, "--out", _folder[output]]);
        Assert.True(result.ExitCode == 0, result.Error);
        return result;
    }

    private int Artifacts(string output) =>
        Directory.Exists(_folder[$"{output}/.cfdensity/artifacts"])
            ? Directory.GetFiles(_folder[$"{output}/.cfdensity/artifacts"], "*", SearchOption.AllDirectories).Length
            : 0;

    private (int Computed, int Reused) Tasks(string output)
    {
        using var run = JsonDocument.Parse(File.ReadAllBytes(_folder[$"{output}/run.json"]));
        return (
            run.RootElement.GetProperty("tasks_computed").GetInt32(),
            run.RootElement.GetProperty("tasks_reused").GetInt32()
        );
    }

    private void AssertSameOutput(string one, string other) =>
        Assert.All(RepeatableFiles, file =>
            Assert.Equal(File.ReadAllBytes(_folder[$"{one}/{file}"]), File.ReadAllBytes(_folder[$"{other}/{file}"]))
        );
}
