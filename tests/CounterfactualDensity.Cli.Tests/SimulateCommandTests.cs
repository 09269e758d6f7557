using System.Globalization;
using CounterfactualDensity.Simulation;

namespace CounterfactualDensity.Cli.Tests;

public sealed class SimulateCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_file_holds_the_rows_of_the_design()
    {
        var lines = await SimulateAsync("skewed", "--rows", "200", "--seed", "7");
        var expected = SimulationDesign.Skewed.Sample(200, 7);
        Assert.Equal("x1,x2,x3,x4,x5,x6,x7,x8,x9,x10,a,y", string.Join(',', lines[0]));
        Assert.Equal(expected.Covariates[9], Column(9), (left, right) => Math.Abs(left - right) < 1e-4);
        Assert.Equal(expected.Arm.Select(arm => (double)arm), Column(10));
        Assert.Equal(expected.Y, Column(11), (left, right) => Math.Abs(left - right) < 1e-7);

        IEnumerable<double> Column(int index) =>
            lines.Skip(1).Select(line => double.Parse(line[index], CultureInfo.InvariantCulture));
    }

    [Fact]
    public async Task The_registry_has_text_blanks_and_the_columns_of_its_example_studies()
    {
        var lines = await SimulateAsync("registry", "--rows", "300");
        Assert.All(lines, line => Assert.Equal(44, line.Length));
        Assert.Equal(
            ["drug", "surgery", "usual"],
            lines.Skip(1).Select(line => line[1]).Distinct().Order(StringComparer.Ordinal)
        );
        Assert.Contains("", lines.Select(line => line[Array.IndexOf(lines[0], "insurance")]));
        var study = await File.ReadAllTextAsync(Repository.PathOf("examples/registry.yaml"));
        study += await File.ReadAllTextAsync(Repository.PathOf("examples/registry-relapse.yaml"));
        Assert.All(lines[0], name => Assert.Matches($@"\b{name}\b", study));
    }

    [Theory]
    [InlineData("Choose shape, small", "shapes", "--rows", "5")]
    [InlineData("--rows must be", "shape", "--rows", "0")]
    [InlineData("--covariates must be", "shape", "--rows", "5", "--covariates", "2")]
    public async Task A_bad_request_is_explained_and_overwrites_nothing(string cause, params string[] arguments)
    {
        var path = _folder.Write("data.csv", "kept");
        var result = await ChildProcess.RunCfdensityAsync(["simulate", .. arguments, "--out", path]);
        Assert.Equal((2, "kept"), (result.ExitCode, await File.ReadAllTextAsync(path)));
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
    }

    private async Task<string[][]> SimulateAsync(params string[] arguments)
    {
        var result = await ChildProcess.RunCfdensityAsync(["simulate", .. arguments, "--out", _folder["new/data.csv"]]);
        Assert.Equal((0, ""), (result.ExitCode, result.Error));
        return [.. (await File.ReadAllLinesAsync(_folder["new/data.csv"])).Select(line => line.Split(','))];
    }
}
