using System.Globalization;
using System.Text.Json;
using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Reporting.Json;
using static System.FormattableString;

namespace CounterfactualDensity.Distributed.Schedules;

/// <summary>
/// Where schedules rest, none of it holding a row:
/// <code>
/// schedules/current/NAME              a StoredSchedule
/// schedules/history/ID/N.json         the StoredEntry of run N, written once
/// schedules/history/ID/N.results      results.json of the baseline, which so outlasts pruning
/// </code>
/// Reading an item that is damaged or has another format version throws <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class ScheduleStore(IStore store)
{
    private const int FormatVersion = 1;
    private const string Folder = "schedules/current";

    public static bool IsName(string name) => StoreName.IsSegment(name);

    public IReadOnlyList<string> Names() =>
        [.. store.List(Folder).Select(item => StoreName.Leaf(item.Name)).Order(StringComparer.Ordinal)];

    public StoredSchedule? Read(string name) => ReadVersioned(name)?.Schedule;

    public bool TryCreate(StoredSchedule schedule) => store.TryCreate($"{Folder}/{schedule.Name}", Encode(schedule));

    /// <summary>
    /// Applies <paramref name="change"/> to the stored schedule, again if another coordinator wrote first. Returns what
    /// it stored, or null if the change returned null or the schedule was removed.
    /// </summary>
    public StoredSchedule? Update(StoredSchedule schedule, Func<StoredSchedule, StoredSchedule?> change)
    {
        while (
            ReadVersioned(schedule.Name) is var (stored, version)
            && stored.Id == schedule.Id
            && change(stored) is { } changed
        )
        {
            if (store.TryReplace($"{Folder}/{schedule.Name}", Encode(changed), version) is not null)
                return changed;
        }

        return null;
    }

    public void Delete(string name) => store.Delete($"{Folder}/{name}");

    public void DeleteHistory(StoredSchedule schedule)
    {
        foreach (var item in store.List(HistoryOf(schedule)).ToList())
            store.Delete(item.Name);
    }

    public StoredEntry? ReadEntry(StoredSchedule schedule, int number) =>
        store.Read(EntryName(schedule, number)) is { } content
            ? Decode<StoredEntry>(content.Bytes, EntryName(schedule, number))
            : null;

    /// <summary>The first writer wins.</summary>
    public void WriteEntry(StoredSchedule schedule, StoredEntry entry) =>
        store.TryCreate(EntryName(schedule, entry.Entry.Number), Encode(entry));

    /// <summary>Null if they are gone, or in a format that this version does not read.</summary>
    public StudyResults? ReadResults(StoredSchedule schedule, int number)
    {
        try
        {
            return store.Read(ResultsName(schedule, number)) is { } content
                ? ResultsJson.Read(new MemoryStream(content.Bytes))
                : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    public void WriteResults(StoredSchedule schedule, int number, StudyResults results) =>
        store.TryCreate(ResultsName(schedule, number), ResultsJson.Write(results));

    public void DeleteResults(StoredSchedule schedule, int number) => store.Delete(ResultsName(schedule, number));

    private static string HistoryOf(StoredSchedule schedule) => $"schedules/history/{schedule.Id}";

    private static string EntryName(StoredSchedule schedule, int number) =>
        Invariant($"{HistoryOf(schedule)}/{number}.json");

    private static string ResultsName(StoredSchedule schedule, int number) =>
        Invariant($"{HistoryOf(schedule)}/{number}.results");

    private static byte[] Encode<T>(T content) =>
        JsonSerializer.SerializeToUtf8Bytes(new Versioned<T>(FormatVersion, content), ResultsJson.Serialiser.Options);

    private static T Decode<T>(byte[] bytes, string name)
    {
        try
        {
            var stored = JsonSerializer.Deserialize<Versioned<JsonElement>>(bytes, ResultsJson.Serialiser.Options)
                ?? throw new JsonException();
            return stored.FormatVersion == FormatVersion
                ? stored.Content.Deserialize<T>(ResultsJson.Serialiser.Options) ?? throw new JsonException()
                : throw new InvalidDataException(
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"{name} has format version {stored.FormatVersion}, "
                            + $"and this cfdensity reads version {FormatVersion}. Upgrade the coordinator."
                    )
                );
        }
        catch (JsonException error)
        {
            throw new InvalidDataException(
                $"{name} in the store is damaged. Restore it from a backup, or remove the schedule and add it again.",
                error
            );
        }
    }

    private (StoredSchedule Schedule, string Version)? ReadVersioned(string name) =>
        IsName(name) && store.Read($"{Folder}/{name}") is { } content
            ? (Decode<StoredSchedule>(content.Bytes, $"{Folder}/{name}"), content.Version)
            : null;

    private sealed record Versioned<T>(int FormatVersion, T Content);
}
