using System.Text.Json;
using CounterfactualDensity.Distances;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.Yaml;

namespace CounterfactualDensity.Pipeline.StudyFiles;

/// <summary>A distance wherever one stands in a study: its name alone, or a map of its name and its settings.</summary>
internal static class DistanceSection
{
    public static Distance? Read(Field? field)
    {
        var section = field?.SectionOrFirst(StudyKeys.Distance);
        if (section?.Required("name", "tv")?.Choice(StudyWords.Distances) is not { } index)
            return null;
        var distance = KnownDistances.All[index];
        var stray = StudyKeys
            .Distance.Where(key => key != "name" && !Takes(distance, key))
            .Select(key => section[key])
            .FirstOrDefault(setting => setting is not null);
        if (stray is not null)
        {
            var owners = KnownDistances.All.Where(other => Takes(other, stray.Key)).Select(other => other.Name);
            stray.Fault($"{stray.Key} applies only to the distance {string.Join(" or ", owners)}. Remove it.");
        }

        return distance.With([.. distance.Settings.Select(setting => ValueOf(setting, section[setting.Key]))]);
    }

    public static void Write(Utf8JsonWriter json, Distance distance)
    {
        if (distance.Settings.Count == 0)
        {
            json.WriteStringValue(distance.Name);
            return;
        }

        json.WriteStartObject();
        json.WriteString("name", distance.Name);
        foreach (var setting in distance.Settings)
        {
            if (setting is WordSetting choice)
                json.WriteString(choice.Key, choice.Words[choice.Chosen]);
            else
                json.WriteNumber(setting.Key, setting.Value);
        }

        json.WriteEndObject();
    }

    private static bool Takes(Distance distance, string key) => distance.Settings.Any(setting => setting.Key == key);

    private static double ValueOf(DistanceSetting setting, Field? field) =>
        (setting is WordSetting choice ? field?.Choice(choice.Words) : field?.Number()) ?? setting.Value;
}
