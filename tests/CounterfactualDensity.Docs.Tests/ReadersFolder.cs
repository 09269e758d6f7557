using System.Runtime.InteropServices;
using CounterfactualDensity.Docs.Tests.Cohort;

namespace CounterfactualDensity.Docs.Tests;

/// <summary>All that a reader has: the example cohort in a folder, and cfdensity on the path.</summary>
internal sealed class ReadersFolder : IDisposable
{
    private static readonly Dictionary<string, string?> Variables = new()
    {
        ["PATH"] = AppContext.BaseDirectory + Path.PathSeparator + Environment.GetEnvironmentVariable("PATH"),
        ["DOTNET_ROOT"] = Path.GetFullPath("../../..", RuntimeEnvironment.GetRuntimeDirectory()),
        ["LC_ALL"] = OperatingSystem.IsMacOS() ? "en_US.UTF-8" : "C.UTF-8",
        ["MPLBACKEND"] = "Agg",
    };

    private readonly TempFolder _folder = new();

    public ReadersFolder()
    {
        Copy("examples/cohort.csv");
        Copy("examples/cohort.yaml");
        // The test that redraws the cohort may come later.
        if (Redrawing.IsOn)
            File.WriteAllText(this["examples/cohort.csv"], CohortFile.Text());
    }

    public string this[string name] => _folder[name];

    /// <summary>Copies a file of the repository to the same place here.</summary>
    public void Copy(string name)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        File.Copy(Repository.PathOf(name), this[name]);
    }

    public ChildProcess Start(string program, params string[] arguments) =>
        new(program, arguments, _folder.Root, Variables);

    /// <summary>Fails the test unless the program succeeds.</summary>
    public async Task<ProcessResult> RunAsync(string program, params string[] arguments)
    {
        using var child = Start(program, arguments);
        var result = await child.FinishAsync();
        Assert.True(
            result.ExitCode == 0,
            $"{string.Join(' ', arguments)} exits with {result.ExitCode}:\n{result.Output}{result.Error}"
        );
        return result;
    }

    /// <summary>Types commands into a shell, which stops at the first that fails.</summary>
    public Task<ProcessResult> TypeAsync(string commands) => RunAsync("bash", "-euo", "pipefail", "-c", commands);

    public void Dispose() => _folder.Dispose();
}
