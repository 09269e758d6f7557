using System.Text.Json;
using System.Text.Json.Nodes;

namespace CounterfactualDensity.Reporting.Comparison;

/// <summary>What made a run's results, from its run.json. What is not known is null.</summary>
/// <param name="Study">As JSON, with the columns that its patterns matched in their place.</param>
internal sealed record Provenance(
    string? DataHash,
    string? Study = null,
    string? Version = null,
    string? AlgorithmVersion = null,
    string? BoostingEngine = null
)
{
    /// <summary>Null if it is not a run.json. The results can be compared without it.</summary>
    public static Provenance? Read(Stream runJson)
    {
        try
        {
            using var document = JsonDocument.Parse(runJson);
            var root = document.RootElement;
            string? Text(string key) => root.TryGetProperty(key, out var value) ? value.GetString() : null;

            return new Provenance(
                Text("data_hash"),
                root.TryGetProperty("study", out var study) && study.ValueKind == JsonValueKind.Object
                    ? WithMatchedColumns(study, root)
                    : null,
                Text("version"),
                Text("algorithm_version"),
                Text("boosting_engine")
            );
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    // The same pattern adjusts for something else once the file gains or loses a column.
    private static string WithMatchedColumns(JsonElement study, JsonElement root)
    {
        if (!root.TryGetProperty("data", out var data) || !data.TryGetProperty("matched", out var matched))
            return JsonSerializer.Serialize(study);
        var expanded = JsonObject.Create(study)!;
        foreach (var list in matched.EnumerateObject())
            expanded[list.Name] = JsonArray.Create(list.Value);
        return expanded.ToJsonString();
    }
}
