using System.Text.RegularExpressions;
using CounterfactualDensity.Cli.Cluster;
using CounterfactualDensity.Distributed.Runs;

namespace CounterfactualDensity.Deploy.Tests;

/// <summary>Holds docs/configuration.md to the code, and the deployment files to it.</summary>
public sealed class ConfigurationReferenceTests
{
    private const string Variable = "(?:CFDENSITY|AZURE|OTEL|MASSTRANSIT)_[A-Z_]*[A-Z]";

    private static readonly string Page = File.ReadAllText(Repository.PathOf("docs/configuration.md"));

    [Theory]
    [InlineData("Coordinator")]
    [InlineData("Worker")]
    public void Each_flag_is_listed_with_its_variable_and_default(string role)
    {
        var planner = new Planner("", default, _ => throw new NotSupportedException());
        var command = role == "Worker" ? WorkerCommand.Create(planner) : CoordinatorCommand.Create(planner);
        var rows = Rows("Both").Concat(Rows(role)).Where(row => row[0] != "").ToDictionary(row => row[0]);

        Assert.Equal(
            command.Options.Select(option => option.Name).Order(StringComparer.Ordinal),
            rows.Keys.Order(StringComparer.Ordinal)
        );
        Assert.All(command.Options, option =>
        {
            var variable = rows[option.Name][1];
            var fallback = rows[option.Name][2];
            Assert.Contains($"[{variable}]", option.Description);
            if (fallback is not ("required" or "none"))
                Assert.Matches($" ?{Regex.Escape(fallback)}( unless given|, the default)", option.Description);
        });
    }

    [Fact]
    public void The_variables_without_a_flag_are_those_that_the_code_reads()
    {
        var inCode = Found(Path.Combine("src", "CounterfactualDensity.Distributed"), "*.cs", $"(?<=\"){Variable}(?=\")")
            .Union(
                Found(Path.Combine("src", "CounterfactualDensity.Cli", "Cluster"), "*.cs", $"(?<=\"){Variable}(?=\")")
            );
        var ofFlags = Rows("Both")
            .Concat(Rows("Coordinator"))
            .Concat(Rows("Worker"))
            .Where(row => row[0] != "")
            .Select(row => row[1]);

        Assert.Equal(
            inCode.Order(StringComparer.Ordinal),
            Matches(Page, Variable).Except(ofFlags).Order(StringComparer.Ordinal)
        );
    }

    [Fact]
    public void The_chart_and_the_compose_file_set_no_variable_that_nothing_reads()
    {
        var set = Found(Chart.Folder, "*", "CFDENSITY_[A-Z_]+")
            .Union(Matches(File.ReadAllText(ComposeFile.Path), "(?<=  )CFDENSITY_[A-Z_]+(?=:)"))
            .ToList();

        Assert.Contains("CFDENSITY_WEBHOOK_URL", set);
        Assert.Empty(set.Except(Matches(Page, Variable)));
    }

    private static IEnumerable<string[]> Rows(string heading) =>
        Page.Split("\n## ")
            .Single(section => section.StartsWith(heading + "\n", StringComparison.Ordinal))
            .Split('\n')
            .Where(line => line.StartsWith('|'))
            .Skip(2)
            .Select(line => line.Split('|')[1..^1].Select(cell => cell.Trim(' ', '`')).ToArray());

    private static IEnumerable<string> Found(string folder, string files, string pattern) =>
        Directory
            .EnumerateFiles(Repository.PathOf(folder), files, SearchOption.AllDirectories)
            .SelectMany(path => Matches(File.ReadAllText(path), pattern));

    private static IEnumerable<string> Matches(string text, string pattern) =>
        Regex.Matches(text, pattern).Select(match => match.Value).Distinct();
}
