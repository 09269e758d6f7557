using System.Text.Json;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.StudyFiles;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Json;

/// <summary>run.json: what was run, on what, and how much of it was new.</summary>
internal static class RunJson
{
    public const int FormatVersion = 1;

    public static void Write(Stream file, RunRecord record) => JsonWriting.Document(file, indented: true, json =>
        {
            json.WriteNumber("format_version", FormatVersion);
            json.WriteString("version", record.Version);
            json.WriteString("algorithm_version", record.AlgorithmVersion);
            json.WriteString("data_hash", record.Request.DataHash);
            json.WriteString("boosting_engine", record.Request.Engine.ToString().ToLowerInvariant());
            json.WriteNumber("tasks_computed", record.Tasks.Sum(tally => tally.Computed));
            json.WriteNumber("tasks_reused", record.Tasks.Sum(tally => tally.Reused));
            json.WriteNumber("tasks_failed", record.Tasks.Sum(tally => tally.Failed));
            Tasks(json, record.Tasks);
            Timings(json, record);
            Data(json, record.Data);
            json.WritePropertyName("study");
            StudyFile.Write(WithoutSecrets(record.Request.Study), json);
        });

    /// <summary>The query of a blob's address may be a signature that grants access to it.</summary>
    private static Study WithoutSecrets(Study study) =>
        study.Data.Location.Contains("://", StringComparison.Ordinal)
            ? study with
            {
                Data = study.Data with { Location = study.Data.Location.Split('?')[0] },
            }
            : study;

    private static void Tasks(Utf8JsonWriter json, IReadOnlyList<TaskTally> tallies)
    {
        json.WriteStartObject("tasks_by_kind");
        foreach (var tally in tallies)
        {
            json.WriteStartObject(Labels.Kind(tally.Kind));
            json.WriteNumber("computed", tally.Computed);
            json.WriteNumber("reused", tally.Reused);
            json.WriteNumber("failed", tally.Failed);
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    private static void Timings(Utf8JsonWriter json, RunRecord record)
    {
        json.WriteStartObject("timings");
        json.WriteString("started", record.Started.UtcDateTime);
        json.Number("seconds", Math.Round(record.Seconds, 3));
        json.WriteStartObject("compute_seconds");
        foreach (var tally in record.Tasks)
            json.Number(Labels.Kind(tally.Kind), Math.Round(tally.Seconds, 3));
        json.WriteEndObject();
        json.WriteEndObject();
    }

    private static void Data(Utf8JsonWriter json, DataRecord data)
    {
        json.WriteStartObject("data");
        json.WriteNumber("rows", data.Rows);
        if (data.HasMoreRows)
            json.WriteBoolean("has_more_rows", true);
        json.WriteStartObject("detected");
        data.Detected.WriteProperties(json);
        json.WriteEndObject();
        json.Objects("columns", data.Columns, Column);
        if (data.Matched is { } matched)
        {
            json.WriteStartObject("matched");
            json.Strings("covariates", matched.Covariates);
            json.Strings("categorical", matched.Categorical);
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    private static void Column(Utf8JsonWriter json, ColumnRecord column)
    {
        json.WriteString("name", column.Name);
        json.WriteString("type", column.Type);
    }
}
