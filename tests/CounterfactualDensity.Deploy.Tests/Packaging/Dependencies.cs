using System.Text.Json.Nodes;

namespace CounterfactualDensity.Deploy.Tests.Packaging;

internal static class Dependencies
{
    /// <summary>The packages that the cfdensity in this folder ships with, and their versions.</summary>
    public static Dictionary<string, string> Of(string folder)
    {
        var manifest = JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "cfdensity.deps.json")))!;
        return manifest["libraries"]!
            .AsObject()
            .Where(library => (string?)library.Value!["type"] == "package")
            .Select(library => library.Key.Split('/'))
            .ToDictionary(parts => parts[0], parts => parts[1]);
    }
}
