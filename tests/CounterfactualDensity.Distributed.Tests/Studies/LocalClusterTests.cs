using System.Runtime.InteropServices;

namespace CounterfactualDensity.Distributed.Tests.Studies;

public sealed class LocalClusterTests
{
    [SkippableFact]
    public async Task The_script_starts_a_cluster_that_runs_a_study_and_leaves_nothing_behind()
    {
        Skip.IfNot(await LocalServices.AreNativeAsync(), "The local cluster needs a native RabbitMQ and Azurite.");
        // Starting them shows that they work here, so that a failure below is the script's.
        await using var services = await ClusterServices.StartAsync();
        using TempFolder folder = new(),
            temporary = new();
        var port = Ports.Free(5);
        var study = (await EmbeddedRun.UsualAsync())[0];
        var environment = new Dictionary<string, string?>
        {
            ["TMPDIR"] = temporary.Root,
            ["DOTNET_ROOT"] = Path.GetFullPath("../../..", RuntimeEnvironment.GetRuntimeDirectory()),
        };
        using var script = new ChildProcess(
            "bash",
            [
                Repository.PathOf("deploy/local-cluster.sh"),
                "--port",
                $"{port}",
                "--cfdensity",
                Path.Combine(AppContext.BaseDirectory, "cfdensity"),
            ],
            null,
            environment
        );
        await Wait.UntilAsync("it is ready", () => script.Output.Length > 0 || script.Process.HasExited);
        Assert.True(script.Output == $"ready http://127.0.0.1:{port}\n", script.Error);

        var submitted = await ChildProcess.RunCfdensityAsync(
            "submit",
            folder.Write("study.yaml", study.Text),
            "--server",
            $"http://127.0.0.1:{port}",
            "--out",
            folder["out"]
        );
        Assert.True(submitted.ExitCode == 0, submitted.Error);
        study.AssertSame(folder["out"]);

        await script.TerminateAsync();
        Assert.Equal(0, (await script.FinishAsync()).ExitCode);
        foreach (var used in Enumerable.Range(port, 5))
            Assert.False(await Ports.ListensAsync(used));
        // The runtime removes its diagnostic pipes when a process exits, so this also shows that none is left.
        Assert.Empty(Directory.GetFileSystemEntries(temporary.Root));
    }
}
