namespace CounterfactualDensity.Docs.Tests.Tutorial;

/// <summary>A reader without the SDK is told what to do, before the script installs or starts anything.</summary>
public sealed class ClusterScriptTests
{
    [SkippableTheory]
    [InlineData("", "needs the .NET SDK. To use an installed cfdensity, add: --cfdensity cfdensity")]
    [InlineData("--cfdensity ./absent", "There is no program ./absent.")]
    public async Task With_no_cfdensity_to_run_it_exits_2_and_names_the_remedy(string options, string message)
    {
        Skip.If(OperatingSystem.IsWindows(), "The script needs bash.");
        using var folder = new ReadersFolder();
        folder.Copy("deploy/local-cluster.sh");

        // A runtime without an SDK lists nothing.
        const string NoSdk = "dotnet() { :; }; export -f dotnet";
        using var script = folder.Start(
            "bash",
            "-c",
            $"{NoSdk}; deploy/local-cluster.sh --port {Ports.Free(5)} {options}"
        );
        var result = await script.FinishAsync();

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, result.Error);
    }
}
