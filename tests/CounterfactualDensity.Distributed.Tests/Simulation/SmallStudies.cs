using System.Security.Cryptography;
using System.Text;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.StudyFiles;
using CounterfactualDensity.Pipeline.Tasks;
using CounterfactualDensity.Reporting.Output;
using static System.FormattableString;

namespace CounterfactualDensity.Distributed.Tests.Simulation;

/// <param name="Files">What the embedded runner makes of it, but for those that hold times.</param>
internal sealed record SmallStudy(RunRequest Request, IReadOnlyList<OutputFile> Files);

/// <summary>Two real studies of one small cohort. They share some of their tasks, and some bundles.</summary>
internal static class SmallStudies
{
    public static byte[] Data { get; } = Cohort();

    public static string Hash { get; } = Convert.ToHexStringLower(SHA256.HashData(Data));

    public static IReadOnlyList<SmallStudy> All { get; } =
    [
        Of("outcomes: [y, event]\nmodels: [{family: series, sizes: [2, 3]}]"),
        Of("outcomes: [y]\nmodels: [{family: series, sizes: [3, 4]}]\nsubgroups: [{column: x, breaks: [0.5]}]"),
    ];

    /// <summary>On the cluster, the study with subgroups stores no sums, so that faults meet both layouts.</summary>
    public static IRunPlan Plan(RunRequest request) =>
        new StudyPlan(request)
        {
            SumsLimits =
                request.Study.Subgroups.Count == 0 ? new() : new() { StoredBytes = 0, StoredBytesForEachRow = 0 },
        };

    private static byte[] Cohort()
    {
        var random = new Random(1);
        var rows = Enumerable
            .Range(0, 120)
            .Select(row =>
                Invariant($"{row % 2},{random.NextDouble():F3},{random.NextDouble():F4},{random.Next(2)}\n")
            );
        return Encoding.UTF8.GetBytes("a,x,y,event\n" + string.Concat(rows));
    }

    private static SmallStudy Of(string settings)
    {
        using var folder = new TempFolder();
        File.WriteAllBytes(folder["data"], Data);
        var text =
            $"data: upload:{Hash}\ntreatment: a\ncovariates: [x]\nfolds: 2\nlearner: forest\n"
            + $"effects: {{distances: [l2]}}\n";
        var request = new RunRequest(StudyFile.Parse(text + settings, "study"), Hash, BoostingEngine.FastTree);
        var data = new HashedData(folder["data"], isPrivate: true);
        var store = new MemoryStore(TimeProvider.System);
        var outcome = LocalRunner.Run(new StudyPlan(request), request, data, store, 1, null, CancellationToken.None);
        var files = OutputFiles.Render(outcome.Results, outcome.Record);
        return new SmallStudy(request, [.. files.Where(file => file.Name is not ("run.json" or OutputFiles.Report))]);
    }
}
