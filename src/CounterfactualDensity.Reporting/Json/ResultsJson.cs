using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Reporting.Json;

/// <summary>results.json, out and in.</summary>
internal static class ResultsJson
{
    public static byte[] Write(StudyResults results) => Pieces.Joined(file => Write(file, results, threads: 1));

    public static void Write(Stream file, StudyResults results, int threads) =>
        JsonWriting.Document(file, indented: false, json => ResultsWriter.Study(json, results, threads));

    /// <exception cref="InputException">It is not a results.json, or it has another format version.</exception>
    public static StudyResults Read(Stream stream)
    {
        try
        {
            using var bytes = new MemoryStream(stream.CanSeek ? (int)Math.Min(stream.Length, Array.MaxLength) : 0);
            stream.CopyTo(bytes);
            ReadOnlySpan<byte> json = bytes.GetBuffer().AsSpan(0, (int)bytes.Length);
            if (json.StartsWith(Encoding.UTF8.Preamble))
                json = json[Encoding.UTF8.Preamble.Length..];
            var format = FormatOf(json);
            if (format != StudyResults.CurrentFormatVersion)
            {
                throw new InputException(
                    $"results.json has format version {format}, and this cfdensity reads version "
                        + $"{StudyResults.CurrentFormatVersion}. "
                        + "Use the cfdensity that wrote it, or run the study again."
                );
            }

            return JsonSerializer.Deserialize<StudyResults>(json, Serialiser.Options)!;
        }
        catch (JsonException error)
        {
            throw new InputException(
                $"results.json is damaged, or cfdensity did not write it. Run the study again. {error.Message}",
                error
            );
        }
    }

    // We write it first, so finding it costs no pass over the rest.
    private static int FormatOf(ReadOnlySpan<byte> json)
    {
        var reader = new Utf8JsonReader(json);
        reader.Read();
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            if (reader.ValueTextEquals("format_version"))
                return JsonSerializer.Deserialize<int>(ref reader);
            reader.Skip();
        }

        throw new JsonException("It has no format_version.");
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
