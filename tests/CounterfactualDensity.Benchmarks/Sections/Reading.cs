namespace CounterfactualDensity.Benchmarks.Sections;

/// <summary>
/// How reading grows with the file. `cfdensity check` reads, types and bins as a run does, and fits nothing.
/// </summary>
internal static class Reading
{
    public static void Run(Bench bench)
    {
        List<string[]> table =
        [
            ["Rows", "File, MB", "Seconds", "MB a second", "Peak MB"],
        ];
        foreach (var (name, rows) in new[] { ("1 million", 1_000_000), ("10 million", 10_000_000) })
        {
            var work = $"{name} rows, read and checked";
            var study = Studies.Shape(bench, rows);
            bench.Record(work, () => bench.Measure(bench.Tool, "check", study));
            var megabytes = new FileInfo(Studies.ShapeData(bench, rows)).Length / 1e6;
            var seconds = bench.Results.Seconds(work);
            bench.Results.Values[Work.ReadingRate] = Math.Round(megabytes / seconds);
            table.Add([
                name,
                $"{megabytes:N0}",
                $"{seconds:0.0}",
                $"{megabytes / seconds:N0}",
                $"{bench.Results.Megabytes(work):N0}",
            ]);

            // The figures stand once, in this section's own table.
            bench.Results.Timings.Remove(work);
        }

        bench.Results.Tables["reading"] = [.. table];
    }
}
