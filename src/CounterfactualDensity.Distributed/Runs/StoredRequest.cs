using System.Text;
using System.Text.Json;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.StudyFiles;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Distributed.Runs;

/// <summary>
/// What was asked for under a run's id. It is written once, and every process derives the plan from it.
/// </summary>
/// <param name="Study">The resolved study, as the text of a study file.</param>
/// <param name="Trace">The W3C traceparent under which every process records its part of the run.</param>
/// <param name="Checksum">Of what fixes the results, since an altered setting would otherwise go unnoticed.</param>
internal sealed record StoredRequest(
    int FormatVersion,
    string Study,
    string DataHash,
    BoostingEngine Engine,
    DateTimeOffset Submitted,
    string? Trace,
    ContentKey Checksum
)
{
    private const int CurrentFormatVersion = 1;

    public static string TextOf(Study study)
    {
        var json = new MemoryStream();
        using (var writer = new Utf8JsonWriter(json))
            StudyFile.Write(study, writer);
        return Encoding.UTF8.GetString(json.ToArray());
    }

    public static StoredRequest Of(RunRequest request, string? trace)
    {
        var study = TextOf(request.Study);
        return new(
            CurrentFormatVersion,
            study,
            request.DataHash,
            request.Engine,
            DateTimeOffset.UtcNow,
            trace,
            ContentKey.Of(study, request.DataHash, request.Engine)
        );
    }

    /// <exception cref="RunFailedException">
    /// The record is damaged, or of a format that this version does not know.
    /// </exception>
    public static StoredRequest Parse(byte[] bytes)
    {
        try
        {
            if (
                JsonSerializer.Deserialize<StoredRequest>(bytes, ClusterJson.Options)
                    is { FormatVersion: CurrentFormatVersion } stored
                && stored.Checksum == ContentKey.Of(stored.Study, stored.DataHash, stored.Engine)
            )
                return stored;
        }
        catch (JsonException) { }

        throw new RunFailedException(
            "The stored request is damaged, or was written by another version of cfdensity. Submit the study again."
        );
    }

    public RunRequest ToRequest() => new(StudyFile.Parse(Study, "study"), DataHash, Engine);
}
