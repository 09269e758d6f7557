using System.Text.Json;
using System.Text.Json.Serialization;
using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Reporting.Json;

/// <summary>results.json, out and in.</summary>
internal static class ResultsJson
{
    public static byte[] Write(StudyResults results) =>
        JsonWriting.Document(indented: false, json => ResultsWriter.Study(json, results));

    /// <exception cref="InputException">It is not a results.json, or it has another format version.</exception>
    public static StudyResults Read(Stream stream)
    {
        try
        {
            using var document = JsonDocument.Parse(stream);
            var root = document.RootElement;
            if (root.ValueKind != JsonValueKind.Object || !root.TryGetProperty("format_version", out var version))
                throw new JsonException("It has no format_version.");
            var format = version.Deserialize<int>();
            if (format != StudyResults.CurrentFormatVersion)
            {
                throw new InputException(
                    $"results.json has format version {format}, and this cfdensity reads version "
                        + $"{StudyResults.CurrentFormatVersion}. "
                        + "Use the cfdensity that wrote it, or run the study again."
                );
            }

            return root.Deserialize<StudyResults>(Serialiser.Options)!;
        }
        catch (JsonException error)
        {
            throw new InputException(
                $"results.json is damaged, or cfdensity did not write it. Run the study again. {error.Message}",
                error
            );
        }
    }

    /// <summary>Apart, so that writing does not pay for setting it up.</summary>
    internal static class Serialiser
    {
        public static JsonSerializerOptions Options { get; } =
            new()
            {
                PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
                RespectNullableAnnotations = true,
                RespectRequiredConstructorParameters = true,
                Converters =
                {
                    new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false),
                },
            };
    }
}
