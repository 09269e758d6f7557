using CounterfactualDensity.Data;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.StudyFiles;
using CounterfactualDensity.Pipeline.Tasks;
using CounterfactualDensity.Reporting.Output;

namespace CounterfactualDensity.Distributed.Tests.Studies;

/// <summary>A study and what `cfdensity run` makes of it, which a cluster must match byte for byte.</summary>
internal sealed record EmbeddedRun(string Text, IReadOnlyList<PlannedTask> Tasks, IReadOnlyList<OutputFile> Files)
{
    private static readonly string[] Repeatable = ["estimates.csv", "densities.csv", "diagnostics.csv", "results.json"];

    private static readonly Lazy<Task<EmbeddedRun[]>> Usual = new(() => Task.WhenAll(UsualTexts().Select(OfAsync)));

    public Study Study => StudyFile.Parse(Text, "study");

    /// <summary>A task in the middle of the run: much comes before it, and no result can do without it.</summary>
    public PlannedTask Middle => Tasks.Where(task => task.Kind == TaskKind.Sums).ElementAt(1);

    /// <summary>A simulated study of five analyses, then ACTG 175 if the public data is at hand.</summary>
    public static Task<EmbeddedRun[]> UsualAsync() => Usual.Value;

    public static async Task<EmbeddedRun> OfAsync(string text)
    {
        using var folder = new TempFolder();
        var result = await ChildProcess.RunCfdensityAsync(
            "run",
            folder.Write("study.yaml", text),
            "--out",
            folder["out"],
            "--store",
            folder["store"]
        );
        Assert.True(result.ExitCode == 0, result.Error);
        var study = StudyFile.Parse(text, "study");
        var plan = new StudyPlan(new RunRequest(study, DataFile.Hash(study.Data.Location), Boosting.Available()));
        var context = new TaskContext(
            new ArtifactStore(new FolderStore(folder["store"])),
            new ValueCache(),
            null,
            CancellationToken.None
        );
        return new EmbeddedRun(text, plan.Expand(context), FilesIn(folder["out"]));
    }

    public void AssertSame(string folder) => AssertSame(FilesIn(folder));

    public void AssertSame(IReadOnlyList<OutputFile> files) =>
        Assert.All(Files, expected =>
            Assert.True(
                expected.Content.AsSpan().SequenceEqual(files.Single(file => file.Name == expected.Name).Content),
                $"{Study.Name}: {expected.Name} differs."
            )
        );

    private static OutputFile[] FilesIn(string folder) =>
        [.. Repeatable.Select(name => new OutputFile(name, File.ReadAllBytes(Path.Combine(folder, name))))];

    private static IEnumerable<string> UsualTexts()
    {
        yield return $$"""
            name: simulated
            data: '{{Repository.PathOf("examples/shape.csv")}}'
            treatment: a
            outcomes: [y]
            covariates: [x1, x2, x3]
            subgroups: [{column: x1, breaks: [0.5]}, {column: x2, breaks: [0.5]}]
            learner: forest
            models: [{family: series, basis: cosine, sizes: 1-15}, {family: series, basis: legendre, sizes: 1-15}]
            """;
        if (string.IsNullOrEmpty(Environment.GetEnvironmentVariable("CFDENSITY_TEST_DATA")))
            yield break;
        yield return File.ReadAllText(Repository.PathOf("examples/actg175.yaml"))
            .Replace("data: ACTG175.txt", $"data: '{Repository.PublicData("ACTG175.txt")}'");
    }
}
