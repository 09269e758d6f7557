using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.StudyFiles;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Comparison;

/// <param name="Key">As in a study file, like <c>propensity.clip</c>.</param>
internal sealed record StudyChange(string Key, string Note);

/// <summary>The keys in which two studies differ. It works on their JSON, so a new key needs nothing here.</summary>
internal static class StudyChanges
{
    private const int MostListed = 10;

    /// <summary>These change no result. Whether the data is another is told by its bytes.</summary>
    private static readonly string[] Ignored = ["name", "schedule", "data.path"];

    private static readonly JsonSerializerOptions Readable = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static IReadOnlyList<StudyChange> Between(string before, string after) =>
        before == after ? [] : [.. Differences("", WithDefaults(before), WithDefaults(after))];

    /// <summary>Whether the change makes the study take other rows of the same file.</summary>
    public static bool ChoosesOtherRows(StudyChange change) => IsUnder(change, "where");

    /// <summary>Whether the estimates are now of other people, so that a move is no news about the old ones.</summary>
    public static bool DescribesOtherPeople(StudyChange change) =>
        ChoosesOtherRows(change) || IsUnder(change, "population");

    private static bool IsUnder(StudyChange change, string section) => change.Key.Split('.')[0] == section;

    /// <summary>A key that an earlier version did not have is no change while it has its default.</summary>
    private static JsonNode? WithDefaults(string study)
    {
        try
        {
            var json = new ArrayBufferWriter<byte>();
            using (var writer = new Utf8JsonWriter(json))
                StudyFile.Write(StudyFile.Parse(study, "study"), writer);
            return JsonNode.Parse(json.WrittenSpan);
        }
        catch (InputException)
        {
            // A later version wrote it.
            return JsonNode.Parse(study);
        }
    }

    private static IEnumerable<StudyChange> Differences(string key, JsonNode? before, JsonNode? after)
    {
        if (Ignored.Contains(key) || JsonNode.DeepEquals(before, after))
            return [];
        return (before, after) switch
        {
            (JsonObject old, JsonObject now) => old.Concat(now)
                .Select(entry => entry.Key)
                .Distinct()
                .SelectMany(name => Differences(key == "" ? name : $"{key}.{name}", old[name], now[name])),
            (JsonArray old, JsonArray now) => [new StudyChange(key, OfLists(old, now))],
            _ => [new StudyChange(key, $"is {Text(after)}; was {Text(before)}")],
        };
    }

    private static string OfLists(JsonArray before, JsonArray after)
    {
        var old = before.Select(Text).ToList();
        var now = after.Select(Text).ToList();
        string[] parts = [.. Listed("dropped", [.. old.Except(now)]), .. Listed("added", [.. now.Except(old)])];
        return parts.Length > 0 ? string.Join("; ", parts) : "in another order";
    }

    private static string[] Listed(string verb, string[] items) =>
        items.Length switch
        {
            0 => [],
            <= MostListed => [$"{verb} {Labels.List(items)}"],
            _ => [$"{verb} {string.Join(", ", items[..MostListed])} and {items.Length - MostListed} more"],
        };

    private static string Text(JsonNode? node) =>
        node switch
        {
            null => "not set",
            JsonObject { Count: 1 } only when only["column"] is { } column => Text(column),
            JsonObject { Count: 1 } only when only["kind"] is { } kind => Text(kind),
            JsonValue value when value.TryGetValue<string>(out var text) => text,
            _ => node.ToJsonString(Readable),
        };
}
