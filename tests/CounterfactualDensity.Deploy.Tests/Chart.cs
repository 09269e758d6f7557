using CounterfactualDensity.Deploy.Tests.Tools;
using YamlDotNet.RepresentationModel;

namespace CounterfactualDensity.Deploy.Tests;

/// <summary>The chart as Helm renders it.</summary>
internal sealed class Chart(string text)
{
    public const string Folder = "helm/cfdensity";

    public string Text => text;

    public IReadOnlyList<YamlNode> Objects { get; } = Yaml.Documents(text);

    /// <param name="valueSet">A file of the chart's ci folder without "-values.yaml", or "default".</param>
    public static string[] ValuesOf(string valueSet) =>
        valueSet == "default" ? [] : ["--values", $"{Folder}/ci/{valueSet}-values.yaml"];

    public static async Task<Chart> RenderAsync(string valueSet, string release = "test", params string[] settings) =>
        new(
            (
                await DeployTools.HelmAsync([
                    "template",
                    release,
                    Folder,
                    .. ValuesOf(valueSet),
                    .. settings.Select(setting => $"--set={setting}"),
                ])
            ).Succeeded()
        );

    public IEnumerable<YamlNode> All(string kind) => Objects.Where(manifest => manifest.Text("kind") == kind);

    public YamlNode One(string kind, string role) =>
        All(kind).Single(manifest => manifest.Text("metadata/name")!.EndsWith(role, StringComparison.Ordinal));

    public YamlNode Pod(string role) => One("Deployment", role).At("spec/template")!;
}
