using System.Diagnostics;
using CounterfactualDensity.Benchmarks.Simulator;
using CounterfactualDensity.ClusterSupport;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Benchmarks.Sections;

/// <summary>Runs on many workers, by the <see cref="ClusterSimulation"/>, and its check against real ones.</summary>
internal static class SpeedUp
{
    private const int Outcomes = 200;
    private const int SampledOutcomes = 2;

    // A batch is three messages: it is sent, begun and finished.
    private const int MessagesInBatch = 3;

    private static readonly int[] Sizes = [1, 10, 100, 1000];

    /// <summary>Simulates the local cluster's runs, which the sections workers and small have timed.</summary>
    public static void Check(Bench bench)
    {
        var network = MeasureEmulatorAsync(MessageSeconds(bench)).GetAwaiter().GetResult();
        // Each timed run has new processes, which connect and compile as they go, and a client that starts. All that is
        // taken from another study, as what it costs beyond its simulation.
        var brief = Brief(bench);
        var ofBrief = new Workload(Trace(bench, brief));
        int[] sizes = [1, 2];
        var starting = sizes.ToDictionary(
            workers => workers,
            workers =>
                Workers.OnFreshCluster(bench, brief, workers).Seconds
                - ClusterSimulation.Of(ofBrief, network, workers).Seconds
        );

        var large = new Workload(Trace(bench, Workers.LargeStudy(bench)));
        Compare(Work.OneWorker, large, 1);
        Compare(Work.TwoWorkers, large, 2);
        // Only now, since a trace takes the place of the one before.
        Compare(Work.SmallOnWorkers, new Workload(Trace(bench, Workers.SmallStudy(bench))), 2);

        void Compare(string work, Workload workload, int workers)
        {
            var simulated = starting[workers] + ClusterSimulation.Of(workload, network, workers).Seconds;
            var measured = bench.Results.Seconds(work);
            bench.Results.Values[Work.Simulated(work)] = Math.Round(simulated, 1);
            bench.Results.SetLine(
                "simulator",
                [
                    "Run",
                    "Emulator: ms a request",
                    "MB a second",
                    "Measured seconds",
                    "Simulated",
                    "Of which starting",
                    "Error",
                ],
                [
                    work,
                    $"{1000 * network.Latency:0.0}",
                    $"{network.Bandwidth / 1e6:0}",
                    $"{measured:0.0}",
                    $"{simulated:0.0}",
                    $"{starting[workers]:0.0}",
                    $"{100 * (simulated / measured - 1):+0;-0;0}%",
                ]
            );
        }
    }

    public static void OneAnalysis(Bench bench)
    {
        var study = Studies.Shape(bench, 10_000_000);
        var shared = Trace(bench, study, sharesReading: true);
        var alone = new StudyTrace(study, bench.EmptyFolder("alone"), preparesOnly: true);
        Simulate(bench, Work.TenMillion, new Workload(alone, shared), new Workload(shared));
    }

    public static void ManyAnalyses(Bench bench)
    {
        var outcomes = bench.Smoke ? 6 : Outcomes;
        var data = ManyOutcomes.Data(bench, 1_000_000, outcomes);
        var sample = Trace(bench, ManyOutcomes.Study(bench, data, SampledOutcomes), outcomes / SampledOutcomes);
        var study = ManyOutcomes.Study(bench, data, outcomes);
        var alone = new StudyTrace(study, bench.EmptyFolder("alone"), preparesOnly: true);
        var shared = new StudyTrace(study, bench.EmptyFolder("shared"), preparesOnly: true, sharesReading: true);
        Simulate(bench, Work.ManyAnalyses, new Workload(alone, sample), new Workload(shared, sample));
    }

    /// <param name="alone">With the data read in one task, as a few workers read it.</param>
    private static void Simulate(Bench bench, string work, Workload alone, Workload shared)
    {
        var network = Network.Cloud(MessageSeconds(bench));
        var runs = Array.ConvertAll(Sizes, workers =>
            ClusterSimulation.Of(workers < ReadingChoice.FewestWorkers ? alone : shared, network, workers)
        );
        var gains = Array.ConvertAll(runs, run => runs[0].Seconds / run.Seconds);
        foreach (var (workers, gain) in Sizes.Zip(gains).Skip(2))
            bench.Results.Values[Work.Gain(work, workers)] = Math.Round(gain, 1);

        bench.Results.SetLine(
            "speed-up",
            [
                "Study",
                "Tasks",
                "One worker",
                .. Sizes.Skip(1).Select(count => $"{count:N0} workers"),
                "Seconds on 1,000: prepare, other tasks, results",
            ],
            [
                work,
                $"{runs[0].Tasks:N0}",
                $"{runs[0].Seconds:N0} s",
                .. gains.Skip(1).Select(gain => $"{gain:0.0} times"),
                $"{runs[^1].Preparing:0.0}, {runs[^1].Computing:0.0}, {runs[^1].Concluding:0.0}",
            ]
        );
    }

    private static string Brief(Bench bench) => Studies.OfRegistry(bench, 10_000, 2, "subgroups: [sex]");

    // A small study first, so that compiling is not taken for a cost of the first tasks.
    private static StudyTrace Trace(Bench bench, string study, int standsFor = 1, bool sharesReading = false)
    {
        var text = File.ReadAllText(study);
        _ = new StudyTrace(Brief(bench), bench.EmptyFolder("trace"));
        File.WriteAllText(study, text);
        return new StudyTrace(study, bench.EmptyFolder("trace"), standsFor: standsFor, sharesReading: sharesReading);
    }

    private static double MessageSeconds(Bench bench) =>
        bench.Results.Values.TryGetValue(Work.BatchSeconds, out var seconds)
            ? seconds / MessagesInBatch / Environment.ProcessorCount
            : throw new InvalidOperationException("Run the section tasks first: it measures what a message costs.");

    private static async Task<Network> MeasureEmulatorAsync(double messageSeconds)
    {
        const int Large = 4 << 20;
        await using var emulator = await TestEmulator.StartAsync();
        var store = new BlobStore(BlobAccess.Container(emulator.NewStore()));
        SecondsForEach(300, 100);
        var latency = SecondsForEach(300, 100);
        return Network.Emulator(latency, Large / (SecondsForEach(20, Large) - latency), messageSeconds);

        // As in a run, each item is written once and read once.
        double SecondsForEach(int items, int bytes)
        {
            var content = new byte[bytes];
            var clock = Stopwatch.StartNew();
            foreach (var name in Enumerable.Range(0, items).Select(_ => $"artifacts/{Guid.NewGuid():N}"))
            {
                store.TryCreate(name, content);
                store.Read(name);
            }

            return clock.Elapsed.TotalSeconds / (2 * items);
        }
    }
}
