using System.Text;
using System.Text.Json;
using CounterfactualDensity.Data.Tables;
using CounterfactualDensity.Data.Values;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.Yaml;

namespace CounterfactualDensity.Pipeline.StudyFiles;

/// <summary>Reads and writes <c>where:</c>, a map from columns to their levels or their range.</summary>
internal static class WhereSection
{
    public static List<RowTest> Read(Field? field) => field?.Entries().ConvertAll(Test) ?? [];

    /// <summary>Only where it is stated, so that an earlier release reads every study that it can run.</summary>
    public static void Write(Utf8JsonWriter json, IReadOnlyList<RowTest> tests)
    {
        if (tests.Count == 0)
            return;
        json.WriteStartObject("where");
        foreach (var test in tests)
        {
            if (test.Levels is { } levels)
            {
                json.WriteStartArray(test.Column);
                foreach (var level in levels)
                    json.WriteStringValue(level);
                json.WriteEndArray();
            }
            else
            {
                json.WriteStartObject(test.Column);
                WriteEnd(json, "min", test.Min);
                WriteEnd(json, "max", test.Max);
                json.WriteEndObject();
            }
        }

        json.WriteEndObject();
    }

    // Unlike other keys, a column without a value does not count as left out: the rules refuse it.
    private static RowTest Test(Field field)
    {
        if (!field.IsMap)
            return new RowTest(field.Key, field.IsNull ? [] : field.Listed().ConvertAll(level => level.Text() ?? ""));
        var range = field.Section(StudyKeys.Range);
        return new RowTest(field.Key, null, End(range["min"]), End(range["max"]));
    }

    private static RangeEnd? End(Field? field)
    {
        if (field is null)
            return null;
        if (RangeEnd.OfDate(field.Raw) is { } date)
            return date;
        if (!DateText.TryParse(Encoding.UTF8.GetBytes(field.Raw ?? ""), out _))
            return new RangeEnd(field.Number() ?? double.NaN);
        field.Fault($"{field.Key} needs a number, or a date without a time that is written like 2024-02-01.");
        return new RangeEnd(double.NaN, IsDate: true);
    }

    private static void WriteEnd(Utf8JsonWriter json, string key, RangeEnd? end)
    {
        if (end is { IsDate: true })
            json.WriteString(key, end.ToString());
        else if (end is not null)
            json.WriteNumber(key, end.Value);
    }
}
