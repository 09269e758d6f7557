using System.Text.RegularExpressions;
using CounterfactualDensity.ClusterSupport;
using CounterfactualDensity.Simulation;

namespace CounterfactualDensity.Benchmarks.Sections;

/// <summary>Studies on two threads of one process, then on one-thread workers of the local cluster.</summary>
internal static partial class Workers
{
    public static string LargeStudy(Bench bench) => Studies.OfRegistry(bench, 100_000, bench.Smoke ? 1 : 12);

    public static string SmallStudy(Bench bench) =>
        Studies.OfRegistry(
            bench,
            10_000,
            bench.Smoke ? 1 : Registry.Outcomes.Count,
            "subgroups: [sex, region, {column: age, breaks: [45, 60, 75]}]"
        );

    /// <summary>Without the emulator, which shows its share of the cluster's overhead.</summary>
    public static void OnFolder(Bench bench)
    {
        Timing Once(string study) => OnFreshCluster(bench, study, 2, "--store", bench.EmptyFolder("store"));

        bench.Record(Work.TwoWorkersOnFolder, () => Once(LargeStudy(bench)));
        bench.Record(Work.SmallOnFolder, () => Once(SmallStudy(bench)));
    }

    /// <summary>A study whose time goes into fitting and summing.</summary>
    public static void Large(Bench bench)
    {
        var study = LargeStudy(bench);
        // In turns, so that a slow spell of the machine falls on all three alike.
        var rounds = Enumerable
            .Range(0, bench.Smoke ? 1 : 3)
            .Select(_ =>
                (
                    One: OnFreshCluster(bench, study, 1),
                    Two: OnFreshCluster(bench, study, 2),
                    Embedded: bench.Measure(
                        bench.Tool,
                        "run",
                        study,
                        "--out",
                        bench.EmptyFolder("out"),
                        "--threads",
                        "2"
                    )
                )
            )
            .ToArray();
        bench.Record(Work.Embedded, [.. rounds.Select(round => round.Embedded)]);
        bench.Record(Work.OneWorker, [.. rounds.Select(round => round.One)]);
        bench.Record(Work.TwoWorkers, [.. rounds.Select(round => round.Two)]);
    }

    /// <summary>The worst case for a cluster: little to compute, and many results to move.</summary>
    public static void Small(Bench bench)
    {
        var study = SmallStudy(bench);
        bench.TimeRun(Work.SmallEmbedded, study, "--threads", "2");
        var store = new DirectoryInfo(bench.PathOf("out/.cfdensity"));
        var bytes = store.EnumerateFiles("*", SearchOption.AllDirectories).Sum(file => file.Length);
        bench.Results.Values[Work.SmallStore] = Math.Round(bytes / 1e6, 1);
        bench.Record(Work.SmallOnWorkers, () => OnFreshCluster(bench, study, 2));
    }

    /// <summary>
    /// Times `cfdensity submit` from the upload to the written results. The cluster's start is not counted.
    /// </summary>
    public static Timing OnFreshCluster(Bench bench, string study, int workers, params string[] options)
    {
        using var cluster = new ChildProcess(
            "bash",
            [
                Repository.PathOf("deploy/local-cluster.sh"),
                "--cfdensity",
                bench.Tool,
                "--workers",
                $"{workers}",
                "--threads",
                "1",
                "--port",
                $"{Ports.Free(5)}",
                "--folder",
                bench.EmptyFolder("cluster"),
                .. options,
            ]
        );
        try
        {
            while (!Ready().IsMatch(cluster.Output))
            {
                if (cluster.Process.WaitForExit(200))
                    throw new InvalidOperationException("The local cluster did not start:\n" + cluster.Error);
            }

            var server = Ready().Match(cluster.Output).Groups[1].Value;
            return bench.Measure(
                bench.Tool,
                "submit",
                study,
                "--server",
                server,
                "--out",
                bench.EmptyFolder("out")
            ) with
            {
                PeakMegabytes = null,
            };
        }
        finally
        {
            // Asked politely, the script stops the broker and the emulator that it started.
            if (!cluster.Process.HasExited)
                cluster.TerminateAsync().Wait();
            cluster.Process.WaitForExit(60_000);
        }
    }

    [GeneratedRegex(@"^ready (\S+)$", RegexOptions.Multiline)]
    private static partial Regex Ready();
}
