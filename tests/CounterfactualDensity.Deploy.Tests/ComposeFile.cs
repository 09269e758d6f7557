using CounterfactualDensity.Deploy.Tests.Tools;
using YamlDotNet.RepresentationModel;

namespace CounterfactualDensity.Deploy.Tests;

internal static class ComposeFile
{
    public static string Path { get; } = Repository.PathOf("docker-compose.yml");

    /// <summary>Compose's own reading of the file, which needs no Docker engine, with <paramref name="dotEnv"/> as the .env file.</summary>
    public static async Task<ProcessResult> ConfigAsync(string dotEnv)
    {
        using var folder = new TempFolder();
        var program = DeployTools.Require("docker-compose", "docker");
        string[] plugin = program.EndsWith("docker", StringComparison.Ordinal) ? ["compose"] : [];
        var unset = Environment
            .GetEnvironmentVariables()
            .Keys.Cast<string>()
            .Where(name => name.StartsWith("CFDENSITY_", StringComparison.Ordinal));
        return await DeployTools.RunAsync(
            program,
            [.. plugin, "--file", Path, "--env-file", folder.Write("env", dotEnv), "config"],
            environment: unset.ToDictionary(name => name, _ => (string?)null)
        );
    }

    public static async Task<Dictionary<string, YamlNode>> ServicesAsync(string apiKey) =>
        Yaml.Documents((await ConfigAsync($"CFDENSITY_API_KEY={apiKey}\n")).Succeeded())[0].Fields("services");
}
