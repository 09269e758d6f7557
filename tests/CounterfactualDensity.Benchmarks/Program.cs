using System.CommandLine;
using System.Runtime.InteropServices;
using CounterfactualDensity.Benchmarks.Sections;

namespace CounterfactualDensity.Benchmarks;

internal static class Program
{
    // The simulator needs the cost of a message, so the sections that use it come after the one that measures it.
    private static readonly (string Name, Action<Bench> Run)[] Sections =
    [
        ("paper", PublicData.Paper),
        ("acic", PublicData.Acic),
        ("acic-treated", AcicSettings.Run),
        ("sensitivity", SensitivityCost.Run),
        ("events", Events.Run),
        ("100k", Scale.Medium),
        ("outcomes", Scale.Outcomes),
        ("kernels", Kernels.Run),
        ("tasks", ManyTasks.Run),
        ("workers", Workers.Large),
        ("small", Workers.Small),
        ("folder", Workers.OnFolder),
        ("simulator", SpeedUp.Check),
        ("1m", Scale.Million),
        ("10m", Scale.TenMillion),
        ("wide", WideData.Run),
        ("simulated-rows", SpeedUp.OneAnalysis),
        ("simulated-outcomes", SpeedUp.ManyAnalyses),
        ("reading", Reading.Run),
        ("sklearn", Peers.Sklearn),
        ("ranger", Peers.Ranger),
    ];

    private static int Main(string[] arguments)
    {
        var names = new Argument<string[]>("sections")
        {
            Description = "Which to run; all if none is named.",
        }.AcceptOnlyFromAmong([.. Sections.Select(section => section.Name)]);
        var tool = new Option<FileInfo?>("--tool")
        {
            Description = "An installed cfdensity. By default this checkout is packed and installed.",
        };
        var smoke = new Option<bool>("--smoke")
        {
            Description = "Tiny sizes, to check the benchmark itself. Nothing is kept.",
        };
        var command = new RootCommand(
            "Times cfdensity beside its peers, and rewrites the tables of docs/performance.md."
        )
        {
            names,
            tool,
            smoke,
        };
        command.SetAction(parsed =>
            Run(parsed.GetValue(names) ?? [], parsed.GetValue(tool)?.FullName, parsed.GetValue(smoke))
        );
        return command.Parse(arguments).Invoke();
    }

    private static int Run(string[] names, string? tool, bool smoke)
    {
        using var scratch = new TempFolder();
        var file = smoke
            ? scratch["results.json"]
            : Repository.PathOf("tests/CounterfactualDensity.Benchmarks/results.json");
        var page = Repository.PathOf("docs/performance.md");
        if (smoke)
            page = scratch.Write("page.md", File.ReadAllText(page));
        var results = Results.Load(file);
        var failures = 0;
        if (results.Machine != Machine())
            results = new Results { Machine = Machine() };
        var bench = new Bench(scratch.Root, tool, smoke, results);
        foreach (var (name, run) in Sections.Where(section => names.Length == 0 || names.Contains(section.Name)))
        {
            Console.Error.WriteLine(name);
            try
            {
                run(bench);
            }
            catch (Exception error)
                when (error is InvalidOperationException or IOException or System.ComponentModel.Win32Exception)
            {
                // A missing peer or data set should not cost the sections that follow.
                Console.Error.WriteLine($"  failed: {error.Message}");
                failures++;
            }

            results.Save(file);
            PerformancePage.Write(page, results);
        }

        foreach (var table in results.Tables.Values.Append(Targets.Of(results)))
            Console.WriteLine(GeneratedTables.Markdown(table) + "\n");
        return failures == 0 ? 0 : 1;
    }

    private static string Machine()
    {
        var processor = File.ReadLines("/proc/cpuinfo")
            .FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))
            ?.Split(':')[1]
            .Trim();
        processor ??= RuntimeInformation.ProcessArchitecture.ToString();
        var gigabytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 1e9;
        return $"Measured on {Environment.ProcessorCount} cores of {processor}, with {gigabytes:0} GB of memory, "
            + $"{RuntimeInformation.OSDescription} and .NET {Environment.Version.Major}.";
    }
}
