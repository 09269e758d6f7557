namespace CounterfactualDensity.Benchmarks;

/// <summary>Writes the tables of the docs page.</summary>
internal static class PerformancePage
{
    public static void Write(string page, Results results)
    {
        string[][] timings =
        [
            ["Work", "Seconds", "Peak MB", "Runs"],
            .. results.Timings.Select(entry =>
                (string[])
                    [entry.Key, Short(entry.Value.Seconds), $"{entry.Value.PeakMegabytes:N0}", $"{entry.Value.Runs}"]
            ),
        ];
        GeneratedTables.Replace(page, "machine", results.Machine);
        foreach (var (name, rows) in results.Tables.Append(new("timings", timings)))
            GeneratedTables.Replace(page, name, GeneratedTables.Markdown(rows));
    }

    public static string Short(double value) => value >= 100 ? $"{value:N0}" : $"{value:G3}";
}
