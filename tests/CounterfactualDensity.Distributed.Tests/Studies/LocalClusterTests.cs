using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace CounterfactualDensity.Distributed.Tests.Studies;

public sealed class LocalClusterTests
{
    [SkippableFact]
    public async Task The_script_starts_a_cluster_that_outlives_a_worker_runs_a_study_and_leaves_nothing_behind()
    {
        Skip.IfNot(await LocalServices.AreNativeAsync(), "The local cluster needs a native RabbitMQ and Azurite.");
        await OptionalTools.RequireAsync("pgrep", "-V");
        // Starting them shows that they work here, so that a failure below is the script's.
        await using var services = await ClusterServices.StartAsync();
        using TempFolder folder = new(),
            temporary = new();
        var port = Ports.Free(5);
        var study = (await EmbeddedRun.UsualAsync())[0];
        var environment = new Dictionary<string, string?>
        {
            ["TMPDIR"] = temporary.Root,
            // A killed process would leave its diagnostic pipes behind.
            ["DOTNET_EnableDiagnostics"] = "0",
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

        Assert.Contains($"BlobEndpoint=http://127.0.0.1:{port + 2}/", script.Error);
        Process.GetProcessById((await ChildrenAsync(script, "cfdensity worker"))[0]).Kill();
        await Wait.UntilAsync("the worker is replaced", () => script.Error.Contains("is started again"));
        var log = Regex.Match(script.Error, @"Its log is (.*)\.\n").Groups[1].Value;
        await Wait.UntilAsync("the log has both starts", () =>
            Regex.Count(File.ReadAllText(log), "Application started") == 2
        );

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

        var children = await ChildrenAsync(script, "cfdensity (worker|coordinator)");
        Assert.Equal(3, children.Length);
        await script.TerminateAsync();
        Assert.Equal(0, (await script.FinishAsync()).ExitCode);
        foreach (var used in Enumerable.Range(port, 5))
            Assert.False(await Ports.ListensAsync(used));
        Assert.All(children, id => Assert.Throws<ArgumentException>(() => Process.GetProcessById(id)));
        Assert.Empty(Directory.GetFileSystemEntries(temporary.Root));
    }

    private static async Task<int[]> ChildrenAsync(ChildProcess script, string pattern)
    {
        using var search = new ChildProcess("pgrep", ["-P", $"{script.Process.Id}", "-f", pattern]);
        var lines = (await search.FinishAsync()).Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return Array.ConvertAll(lines, line => int.Parse(line, CultureInfo.InvariantCulture));
    }
}
