using System.Globalization;
using YamlDotNet.RepresentationModel;

namespace CounterfactualDensity.Deploy.Tests;

/// <summary>Reads YAML by paths such as "spec/containers/0/args".</summary>
internal static class Yaml
{
    public static IReadOnlyList<YamlNode> Documents(string text)
    {
        var stream = new YamlStream();
        stream.Load(new StringReader(text));
        return [.. stream.Documents.Select(document => document.RootNode).OfType<YamlMappingNode>()];
    }

    public static YamlNode? At(this YamlNode node, string path) =>
        path.Split('/')
            .Aggregate((YamlNode?)node, (parent, step) => parent switch
                {
                    YamlMappingNode map => map.Children.TryGetValue(step, out var child) ? child : null,
                    YamlSequenceNode list => list.Children.ElementAtOrDefault(
                        int.Parse(step, CultureInfo.InvariantCulture)
                    ),
                    _ => null,
                });

    public static string? Text(this YamlNode node, string path) => (node.At(path) as YamlScalarNode)?.Value;

    public static IEnumerable<YamlNode> Items(this YamlNode node, string path) =>
        node.At(path) as YamlSequenceNode ?? [];

    public static string[] Texts(this YamlNode node, string path) =>
        [.. node.Items(path).Select(item => (string)item!)];

    public static Dictionary<string, YamlNode> Fields(this YamlNode node, string path) =>
        (node.At(path) as YamlMappingNode ?? []).ToDictionary(field => (string)field.Key!, field => field.Value);
}
