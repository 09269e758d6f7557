using System.Text.Json;

namespace CounterfactualDensity.Reporting.Comparison;

/// <summary>What made a run's results, from its run.json. What is not known is null.</summary>
/// <param name="Study">As JSON.</param>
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
                    ? JsonSerializer.Serialize(study)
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
}
