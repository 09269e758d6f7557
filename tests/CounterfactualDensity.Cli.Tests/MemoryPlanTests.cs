using System.Globalization;
using System.Text.RegularExpressions;

namespace CounterfactualDensity.Cli.Tests;

/// <summary>Processes with the limit on their heap that .NET sets in a container.</summary>
public sealed class MemoryPlanTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Sums_that_would_not_fit_together_are_made_a_few_subgroups_at_a_time()
    {
        // Each of the 41 analyses has 10 MB of sums in each fold.
        var study = Study(arms: 12, subgroups: 40);

        var run = await RunAsync(megabytes: 600, "run", study, "--threads", "4");

        Assert.True(run.ExitCode == 0, run.Error);
        Assert.Contains("site=s39", File.ReadAllText(_folder["results/estimates.csv"]));
    }

    [Fact]
    public async Task What_cannot_fit_is_named_by_check_and_by_the_run()
    {
        var study = Study(arms: 20, subgroups: 1);

        var check = await RunAsync(megabytes: 64, "check", study);
        var run = await RunAsync(megabytes: 64, "run", study, "--threads", "1");

        Assert.Matches(@"holds \d+ MB, for the sums of 20 arms.*\nThat will not fit here.* 67 MB", check.Output);
        Assert.Equal(3, run.ExitCode);
        Assert.Matches(
            @"ran out of memory.* 64 MB \(it needs about \d+ MB for the sums of 20 arms.*DOTNET_GCHeapHardLimit",
            File.ReadAllText(_folder["results/estimates.csv"])
        );
        Assert.DoesNotContain("OutOfMemoryException", run.Output + run.Error);
    }

    [Theory]
    [InlineData(2, 3)]
    [InlineData(3, 12)]
    public async Task The_estimates_of_the_store_and_the_results_are_within_a_factor_of_two(int arms, int subgroups)
    {
        var study = Study(arms, subgroups, rowsInCell: 200);

        var check = await RunAsync(megabytes: 1000, "check", study);
        await RunAsync(megabytes: 1000, "run", study, "--store", "store");

        Assert.DoesNotContain("will not fit", check.Output);
        Assert.InRange(Estimated("in the store") / Megabytes("store"), 0.5, 2);
        Assert.InRange(Estimated("of results") / Megabytes("results"), 0.5, 2);

        double Estimated(string what) =>
            double.Parse(Regex.Match(check.Output, $@"(\S+) MB {what}").Groups[1].Value, CultureInfo.InvariantCulture);
    }

    private double Megabytes(string folder) =>
        new DirectoryInfo(_folder[folder]).GetFiles("*", SearchOption.AllDirectories).Sum(file => file.Length) / 1e6;

    private string Study(int arms, int subgroups, int rowsInCell = 12)
    {
        var random = new Random(1);
        var rows = Enumerable
            .Range(0, Math.Max(arms * subgroups * rowsInCell, 2000))
            .Select(row =>
                FormattableString.Invariant($"{row % arms},s{row / arms % subgroups},{random.NextDouble()}")
            );
        _folder.Write("data.csv", string.Join('\n', rows.Prepend("a,site,y")));
        return _folder.Write(
            "study.yaml",
            "{data: data.csv, treatment: a, outcomes: [y], covariates: [], folds: 2, learner: forest, "
                + $"subgroups: [{(subgroups > 1 ? "site" : "")}]}}"
        );
    }

    private async Task<ProcessResult> RunAsync(long megabytes, params string[] arguments)
    {
        var limit = new Dictionary<string, string?> { ["DOTNET_GCHeapHardLimit"] = $"0x{megabytes << 20:X}" };
        using var process = ChildProcess.Cfdensity(arguments, _folder.Root, limit);
        return await process.FinishAsync(limitSeconds: 600);
    }
}
