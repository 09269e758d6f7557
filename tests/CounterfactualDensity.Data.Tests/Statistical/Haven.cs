using System.Globalization;
using System.Text;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Tests.Statistical;

/// <summary>R's package haven, as an independent reader and writer.</summary>
internal static class Haven
{
    public static Task WriteSamplesAsync(string folder) => RunAsync("write", folder);

    public static async Task<List<List<StoredColumn>>> ReadAsync(string[] paths)
    {
        using var folder = new TempFolder();
        await RunAsync(["read", folder.Root, .. paths]);
        return [.. paths.Select((_, index) => Parse(File.ReadAllText(folder[$"{index + 1}.txt"])))];
    }

    /// <summary>The cell that a text becomes in any format: trimmed, and missing if it is spelled so.</summary>
    public static string? TextCell(string text) =>
        new MissingCodes([]).Matches(Encoding.UTF8.GetBytes(text.Trim())) ? null : text.Trim();

    private static async Task RunAsync(params string[] arguments)
    {
        await OptionalTools.RequireAsync("Rscript", "-e", "library(haven)");
        var script = Repository.PathOf("tests/CounterfactualDensity.Data.Tests/Statistical/haven.R");
        var environment = new Dictionary<string, string?> { ["LC_ALL"] = "C.UTF-8", ["TZ"] = "UTC" };
        using var process = new ChildProcess("Rscript", [script, .. arguments], environment: environment);
        var result = await process.FinishAsync(120);
        Assert.True(result.ExitCode == 0, result.Error);
    }

    private static List<StoredColumn> Parse(string text)
    {
        var columns = new List<StoredColumn>();
        foreach (var line in text.Split('\u001E', StringSplitOptions.RemoveEmptyEntries))
        {
            if (line[0] == 'C')
                columns.Add(new StoredColumn(line[1..], [], []));
            else if (line[0] == 'L')
                columns[^1].Labels.Add(line[1..]);
            else
                columns[^1].Cells.Add(Cell(line[0], line[1..]));
        }

        columns.ForEach(column => column.Labels.Sort(StringComparer.Ordinal));
        return columns;
    }

    private static object? Cell(char kind, string value) =>
        kind switch
        {
            'N' => double.Parse(value, CultureInfo.InvariantCulture),
            'D' => new Day(double.Parse(value, CultureInfo.InvariantCulture)),
            'T' => TextCell(value),
            _ => null,
        };
}
