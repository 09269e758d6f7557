using CounterfactualDensity.Deploy.Tests.Tools;
using YamlDotNet.RepresentationModel;

namespace CounterfactualDensity.Deploy.Tests;

internal static class ComposeFile
{
    public static string Path { get; } = Repository.PathOf("docker-compose.yml");

    /// <summary>
    /// Compose's own reading of the file, which needs no Docker engine, with <paramref name="dotEnv"/> as the .env
    /// file.
    /// </summary>
    public static async Task<ProcessResult> ConfigAsync(string dotEnv)
    {
        using var folder = new TempFolder();
        var compose = await CommandAsync();
        var unset = Environment
            .GetEnvironmentVariables()
            .Keys.Cast<string>()
            .Where(name => name.StartsWith("CFDENSITY_", StringComparison.Ordinal));
        return await DeployTools.RunAsync(
            compose[0],
            [.. compose[1..], "--file", Path, "--env-file", folder.Write("env", dotEnv), "config"],
            environment: unset.ToDictionary(name => name, _ => (string?)null)
        );
    }

    public static async Task<Dictionary<string, YamlNode>> ServicesAsync(string apiKey, string dotEnv = "") =>
        Yaml.Documents((await ConfigAsync($"CFDENSITY_API_KEY={apiKey}\n{dotEnv}")).Succeeded())[0].Fields("services");

    /// <summary>The form of Compose that reads a trivial file. A docker client may lack the plugin.</summary>
    private static async Task<string[]> CommandAsync()
    {
        string[][] forms =
        [
            ["docker-compose"],
            ["docker", "compose"],
        ];
        string[] probe =
        [
            "--file",
            DeployTools.Source("probe.yml"),
            "--env-file",
            DeployTools.Source("probe.env"),
            "config",
        ];
        var faults = new List<string>();
        foreach (var form in forms)
        {
            if (await OptionalTools.FaultOfAsync([.. form, .. probe]) is not { } fault)
                return form;
            faults.Add(fault);
        }

        throw OptionalTools.Unavailable($"This test needs Docker Compose. {string.Join('\n', faults)}");
    }
}
