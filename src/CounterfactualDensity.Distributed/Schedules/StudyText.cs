using System.Text;
using System.Text.Json;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Distributed.Schedules;

/// <summary>A study with every default written out, so that a later version's defaults do not change a schedule.</summary>
internal static class StudyText
{
    public static string Of(Study study)
    {
        var bytes = new MemoryStream();
        using (var writer = new Utf8JsonWriter(bytes)) StudyFile.Write(study, writer);
        return Encoding.UTF8.GetString(bytes.ToArray());
    }

    public static Study Parse(string text) => StudyFile.Parse(text, "the scheduled study");
}
