using System.Text.Json;

namespace CounterfactualDensity.Benchmarks;

/// <param name="Seconds">The median wall time.</param>
/// <param name="PeakMegabytes">The largest resident set of any run; null where it was not measured.</param>
internal sealed record Timing(double Seconds, int Runs, double? PeakMegabytes);

/// <summary>
/// The measurements so far. A section replaces its own and leaves the rest, so the slow peers need run only once.
/// </summary>
internal sealed class Results
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web) { WriteIndented = true };

    public int FormatVersion { get; init; } = 1;

    public string Machine { get; set; } = "";

    public SortedDictionary<string, Timing> Timings { get; init; } = [];

    public SortedDictionary<string, double> Values { get; init; } = [];

    /// <summary>Tables that go into the docs as they are, under the same name. The first row is the heading.</summary>
    public SortedDictionary<string, string[][]> Tables { get; init; } = [];

    public static Results Load(string path) =>
        File.Exists(path) ? JsonSerializer.Deserialize<Results>(File.ReadAllText(path), Json)! : new Results();

    public void Save(string path) => File.WriteAllText(path, JsonSerializer.Serialize(this, Json) + "\n");

    /// <summary>Adds a line to a table, or replaces the one with the same first cell.</summary>
    public void SetLine(string table, string[] heading, string[] line)
    {
        var others = Tables.GetValueOrDefault(table, []).Skip(1).Where(other => other[0] != line[0]);
        Tables[table] = [heading, .. others.Append(line).OrderBy(row => row[0], StringComparer.Ordinal)];
    }

    /// <summary>NaN if it has not been measured.</summary>
    public double Seconds(string work) => Timings.GetValueOrDefault(work)?.Seconds ?? double.NaN;

    public double Megabytes(string work) => Timings.GetValueOrDefault(work)?.PeakMegabytes ?? double.NaN;

    public double Value(string name) => Values.GetValueOrDefault(name, double.NaN);
}
