using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Unicode;
using CounterfactualDensity.Data.Shares;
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
/// <param name="Checksum">
/// Of what fixes the results and who sees them, since an altered setting would otherwise go unnoticed.
/// </param>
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
    /// <summary>Version 1 had no origin. Its readers refuse version 2, and so show no team's run to another.</summary>
    private const int CurrentFormatVersion = 2;

    private static readonly JsonSerializerOptions ForPeople = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
    };

    public RunOrigin Origin { get; init; } = RunOrigin.Unknown;

    /// <inheritdoc cref="RunStatus.Warning"/>
    public string? Warning { get; init; }

    /// <inheritdoc cref="RunRequest.Shares"/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int Shares { get; init; }

    public static string TextOf(Study study)
    {
        var json = new MemoryStream();
        using (var writer = new Utf8JsonWriter(json))
            StudyFile.Write(study, writer);
        return Encoding.UTF8.GetString(json.ToArray());
    }

    public static StoredRequest Of(RunRequest request, RunOrigin origin, DateTimeOffset now, string? trace)
    {
        var study = TextOf(request.Study);
        var stored = new StoredRequest(
            CurrentFormatVersion,
            study,
            request.DataHash,
            request.Engine,
            now,
            trace,
            default
        )
        {
            Origin = origin,
            Shares = request.Shares,
        };
        return stored with { Checksum = stored.ExpectedChecksum() };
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
                    is {
                        FormatVersion: >= 1 and <= CurrentFormatVersion,
                        Origin: not null,
                        Shares: >= 0 and <= ShareIndex.MostShares
                    } stored
                && stored.Checksum == stored.ExpectedChecksum()
            )
                return stored;
        }
        catch (JsonException) { }

        throw new RunFailedException(
            "The stored request is damaged, or was written by another version of cfdensity. Submit the study again."
        );
    }

    public RunRequest ToRequest() => new(StudyFile.Parse(Study, "study"), DataHash, Engine) { Shares = Shares };

    /// <summary>The study, laid out for people.</summary>
    public static string Indented(JsonElement study) => JsonSerializer.Serialize(study, ForPeople);

    /// <summary>The status with which the run begins.</summary>
    public RunStatus Queued(string id) =>
        new(id, ToRequest().Study.Name, RunState.Queued, Submitted)
        {
            Team = Origin.Team,
            Owner = Origin.Owner,
            Schedule = Origin.Schedule,
            Upload = DataHash,
            Warning = Warning,
        };

    private ContentKey ExpectedChecksum() =>
        FormatVersion == 1
            ? ContentKey.Of(Study, DataHash, Engine)
            : ContentKey.Of(Study, DataHash, Engine, Origin.Team);
}
