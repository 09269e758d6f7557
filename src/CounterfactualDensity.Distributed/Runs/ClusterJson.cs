using System.Text.Json;
using System.Text.Json.Serialization;

namespace CounterfactualDensity.Distributed.Runs;

/// <summary>The JSON of the API and of stored records: names and enums in snake case.</summary>
internal static class ClusterJson
{
    public static JsonSerializerOptions Options { get; } = Configure(new JsonSerializerOptions());

    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower;
        options.NumberHandling = JsonNumberHandling.Strict;
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower));
        return options;
    }
}
