using System.Diagnostics;
using System.Globalization;

namespace CounterfactualDensity.Benchmarks;

/// <summary>What the sections share: the installed tool, a scratch folder, and the timing of whole processes.</summary>
/// <param name="tool">An installed cfdensity; null to pack and install this checkout.</param>
/// <param name="smoke">Tiny sizes, which only show that the benchmark works.</param>
internal sealed class Bench(string folder, string? tool, bool smoke, Results results)
{
    private const int MostRuns = 5;
    private const double SecondsPerTiming = 25;

    public Results Results => results;

    public bool Smoke => smoke;

    public string Tool => tool ??= Install();

    public static string PublicData(string name) =>
        Environment.GetEnvironmentVariable("CFDENSITY_TEST_DATA") is { Length: > 0 } data
            ? Path.GetFullPath(Path.Combine(data, name))
            : throw new InvalidOperationException("Set CFDENSITY_TEST_DATA to the folder of public data sets.");

    /// <summary>Runs a process to its end and returns its standard output.</summary>
    public static string Execute(string file, params string[] arguments)
    {
        using var child = new ChildProcess(file, arguments);
        var result = child.FinishAsync(limitSeconds: 3600).GetAwaiter().GetResult();
        return result.ExitCode == 0
            ? result.Output
            : throw new InvalidOperationException(
                $"{file} {string.Join(' ', arguments)} exited with {result.ExitCode}:\n{result.Output}{result.Error}"
            );
    }

    public string PathOf(string name) => Path.Combine(folder, name);

    public string EmptyFolder(string name)
    {
        if (Directory.Exists(PathOf(name)))
            Directory.Delete(PathOf(name), recursive: true);
        return Directory.CreateDirectory(PathOf(name)).FullName;
    }

    public string Simulate(string design, int rows, params string[] options)
    {
        var count = (smoke ? (int)(5 * Math.Sqrt(rows)) : rows).ToString(CultureInfo.InvariantCulture);
        var path = PathOf($"{design}-{count}.csv");
        if (!File.Exists(path))
            Execute(Tool, ["simulate", design, "--rows", count, "--out", path, .. options]);
        return path;
    }

    /// <summary>Times `cfdensity run` on a study from an empty store, and returns its output folder.</summary>
    public string TimeRun(string work, string study, params string[] options)
    {
        Record(work, () => Measure(Tool, ["run", study, "--out", EmptyFolder("out"), .. options]));
        return PathOf("out");
    }

    /// <summary>Repeats a measurement up to five times, as far as 25 seconds allow, and keeps the median.</summary>
    public void Record(string work, Func<Timing> once)
    {
        var runs = new List<Timing> { once() };
        while (!smoke && runs.Count < MostRuns && (runs.Count + 2) * runs[0].Seconds <= SecondsPerTiming)
            runs.AddRange(once(), once());
        Record(work, runs);
    }

    public void Record(string work, IReadOnlyList<Timing> runs)
    {
        var median = runs.OrderBy(run => run.Seconds).ElementAt(runs.Count / 2);
        var timing = results.Timings[work] = new Timing(
            Math.Round(median.Seconds, 3),
            runs.Count,
            runs.Max(run => run.PeakMegabytes)
        );
        Console.Error.WriteLine($"  {work}: {timing.Seconds} s, {timing.PeakMegabytes} MB, {runs.Count} runs");
    }

    public Timing Measure(string file, params string[] arguments) => Measure(file, arguments, out _);

    /// <summary>GNU time reads the peak memory from the kernel, so a brief peak cannot slip between samples.</summary>
    public Timing Measure(string file, string[] arguments, out string output)
    {
        var clock = Stopwatch.StartNew();
        output = Execute("/usr/bin/time", ["-f", "%M", "-o", PathOf("peak"), file, .. arguments]);
        var seconds = clock.Elapsed.TotalSeconds;
        return new Timing(
            seconds,
            1,
            Math.Round(double.Parse(File.ReadAllText(PathOf("peak")), CultureInfo.InvariantCulture) * 1024 / 1e6)
        );
    }

    private string Install()
    {
        Console.Error.WriteLine("  packing and installing cfdensity");
        Execute(
            "dotnet",
            "pack",
            Repository.PathOf("src/CounterfactualDensity.Cli"),
            "--output",
            PathOf("packages"),
            "--artifacts-path",
            PathOf("build"),
            "--disable-build-servers"
        );
        Execute(
            "dotnet",
            "tool",
            "install",
            "cfdensity",
            "--source",
            PathOf("packages"),
            "--tool-path",
            PathOf("tool")
        );
        return PathOf("tool/cfdensity");
    }
}
