using System.Text.RegularExpressions;
using CounterfactualDensity.ClusterSupport;
using CounterfactualDensity.Simulation;

namespace CounterfactualDensity.Benchmarks.Sections;

/// <summary>Studies on two threads of one process, then on one-thread workers of the local cluster.</summary>
internal static partial class Workers
{
    /// <summary>A study whose time goes into fitting and summing.</summary>
    public static void Large(Bench bench)
    {
        var study = Studies.OfRegistry(bench, 100_000, bench.Smoke ? 1 : 8);
        SpeedUp.Record(bench, "Large registry", bench.TimeRun(Work.Embedded, study, "--threads", "2"), threads: 2);
        bench.Record(Work.OneWorker, () => OnFreshCluster(bench, study, 1));
        bench.Record(Work.TwoWorkers, () => OnFreshCluster(bench, study, 2));
    }

    /// <summary>The worst case for a cluster: little to compute, and many sums to move.</summary>
    public static void Small(Bench bench)
    {
        var study = Studies.OfRegistry(bench, 10_000, bench.Smoke ? 1 : Registry.Outcomes.Count, "subgroups: [sex, region, {column: age, breaks: [45, 60, 75]}]");
        SpeedUp.Record(bench, "Many small analyses", bench.TimeRun(Work.SmallEmbedded, study, "--threads", "2"), threads: 2);
        bench.Record(Work.SmallOnWorkers, () => OnFreshCluster(bench, study, 2));
    }

    /// <summary>Times `cfdensity submit` from the upload to the written results. The cluster's start is not counted.</summary>
    private static Timing OnFreshCluster(Bench bench, string study, int workers)
    {
        using var cluster = new ChildProcess("bash", [
            Repository.PathOf("deploy/local-cluster.sh"), "--cfdensity", bench.Tool, "--workers", $"{workers}", "--threads", "1",
            "--port", $"{Ports.Free(5)}", "--folder", bench.EmptyFolder("cluster")]);
        try
        {
            while (!Ready().IsMatch(cluster.Output))
            {
                if (cluster.Process.WaitForExit(200)) throw new InvalidOperationException("The local cluster did not start:\n" + cluster.Error);
            }

            var server = Ready().Match(cluster.Output).Groups[1].Value;
            return bench.Measure(bench.Tool, "submit", study, "--server", server, "--out", bench.EmptyFolder("out")) with { PeakMegabytes = null };
        }
        finally
        {
            // Asked politely, the script stops the broker and the emulator that it started.
            if (!cluster.Process.HasExited) cluster.TerminateAsync().Wait();
            cluster.Process.WaitForExit(60_000);
        }
    }

    [GeneratedRegex(@"^ready (\S+)$", RegexOptions.Multiline)]
    private static partial Regex Ready();
}
