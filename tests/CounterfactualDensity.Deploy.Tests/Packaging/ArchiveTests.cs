using System.Text.Json.Nodes;
using CounterfactualDensity.ClusterSupport;
using CounterfactualDensity.Deploy.Tests.Tools;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Running;

namespace CounterfactualDensity.Deploy.Tests.Packaging;

/// <summary>The archive as someone with no .NET meets it.</summary>
public sealed class ArchiveTests(UnpackedArchive archive) : IClassFixture<UnpackedArchive>, IDisposable
{
    private readonly TempFolder _folder = new();

    [SkippableFact]
    public async Task Its_examples_run_with_an_empty_environment()
    {
        var root = await archive.RootAsync();
        var studies = Directory.GetFiles(Path.Combine(root, "examples"), "*.yaml");

        Assert.Contains("shape.yaml", studies.Select(Path.GetFileName));
        foreach (var study in studies)
            await RunAsync(root, "check", study);
        await RunAsync(root, "run", "examples/shape.yaml", "--out", _folder.Root);

        var run = JsonNode.Parse(File.ReadAllText(_folder["run.json"]))!;
        Assert.Equal(Reconciler.ProductVersion, (string?)run["version"]);
        // A native library that does not load would go unnoticed, since FastTree takes over.
        Assert.Equal(Boosting.Available().ToString(), (string?)run["boosting_engine"], ignoreCase: true);
        Assert.Contains("<figure", File.ReadAllText(_folder["report.html"]));
    }

    [SkippableFact]
    public async Task It_reads_Parquet_with_its_own_native_library()
    {
        var data = Repository.PathOf("tests/CounterfactualDensity.Data.Tests/Samples/duckdb-types.parquet");

        Assert.Contains("covariates:", await RunAsync(await archive.RootAsync(), "init", data));
    }

    // The launcher finds a .NET in the usual places whatever the path is, so a run alone would not show this.
    [SkippableFact]
    public async Task It_asks_for_no_installed_runtime_and_no_ICU()
    {
        var file = Path.Combine(await archive.RootAsync(), "bin/cfdensity.runtimeconfig.json");
        var options = JsonNode.Parse(File.ReadAllText(file))!["runtimeOptions"]!;

        Assert.Equal(2, options["includedFrameworks"]!.AsArray().Count);
        Assert.Null(options["frameworks"]);
        Assert.True((bool)options["configProperties"]!["System.Globalization.Invariant"]!);
    }

    [SkippableTheory]
    [InlineData("CITATION.cff")]
    [InlineData("schema/study.schema.json")]
    [InlineData("third-party/NOTICES.txt")]
    public async Task It_holds_a_copy_of(string name) =>
        Assert.Equal(
            File.ReadAllText(Repository.PathOf(name)),
            File.ReadAllText(Path.Combine(await archive.RootAsync(), name))
        );

    [SkippableFact]
    public async Task It_holds_the_notices_of_its_runtime_and_its_packages()
    {
        var root = await archive.RootAsync();
        var runtime = $"third-party/Microsoft.NETCore.App.Runtime.{BuiltPackages.Runtime}";

        Assert.Contains(".NET Foundation", File.ReadAllText(Path.Combine(root, runtime, "LICENSE.TXT")));
        Assert.True(File.Exists(Path.Combine(root, runtime, "THIRD-PARTY-NOTICES.TXT")));
        Assert.Empty(Dependencies.Of(Path.Combine(root, "bin")).Keys.Except(Notices.Licences.Keys));
    }

    [SkippableFact]
    public async Task Its_coordinator_and_worker_complete_a_study()
    {
        var root = await archive.RootAsync();
        await using var services = await ClusterServices.StartAsync();
        using var cluster = services.NewCluster();
        var variables = cluster.Environment.Where(variable => variable.Value is not null);
        cluster.Command =
        [
            "env",
            "-i",
            .. variables.Select(variable => $"{variable.Key}={variable.Value}"),
            Path.Combine(root, "bin/cfdensity"),
        ];
        await cluster.StartCoordinatorAsync();
        cluster.StartWorker();

        var submit = cluster.Start(["submit", Path.Combine(root, "examples/shape.yaml"), "--out", _folder.Root]);

        (await submit.FinishAsync()).Succeeded();
        Assert.Matches(@"(?m)^y,all,1,0,distance,[^,]*,l2,\d", File.ReadAllText(_folder["estimates.csv"]));
    }

    public void Dispose() => _folder.Dispose();

    private static async Task<string> RunAsync(string root, params string[] arguments) =>
        (await DeployTools.RunAsync("env", ["-i", "bin/cfdensity", .. arguments], root)).Succeeded();
}
