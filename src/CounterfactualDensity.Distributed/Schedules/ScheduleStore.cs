using System.Globalization;
using System.Text.Json;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Reporting.Json;
using static System.FormattableString;

namespace CounterfactualDensity.Distributed.Schedules;

/// <summary>
/// Where schedules rest, none of it holding a row:
/// <code>
/// schedules/current/NAME              a StoredSchedule of the default team
/// schedules/teams/TEAM/NAME           one of another team
/// schedules/history/ID/N.json         the StoredEntry of run N, changed only by a deletion
/// schedules/history/ID/N.results      results.json of each kept run, which so outlasts pruning
/// </code>
/// Reading an item that is damaged or has another format version throws <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class ScheduleStore(IStore store)
{
    /// <summary>Version 1 had no teams or owners, and reads as it is.</summary>
    private const int FormatVersion = 2;

    private const string DefaultFolder = "schedules/current";
    private const string HistoryFolder = "schedules/history";
    private const string TeamsFolder = "schedules/teams";

    public static bool IsName(string name) => StoreName.IsSegment(name);

    public IReadOnlyList<ScheduleName> Names()
    {
        var ofDefault = store.List(DefaultFolder).Select(item => new ScheduleName(StoreName.Leaf(item.Name)));
        var ofOthers = store
            .List(TeamsFolder)
            .Select(item => new ScheduleName(StoreName.Leaf(item.Name), item.Name.Split('/')[^2]));
        return [.. ofDefault.Concat(ofOthers).OrderBy(name => name.ToString(), StringComparer.Ordinal)];
    }

    public StoredSchedule? Read(ScheduleName name) => ReadVersioned(name)?.Schedule;

    public ContentKey VersionOf(ScheduleName name) => ContentKey.OfBytes(store.Read(ItemOf(name))?.Bytes ?? []);

    public bool TryCreate(StoredSchedule schedule) => store.TryCreate(ItemOf(schedule.FullName), Encode(schedule));

    /// <summary>
    /// Applies <paramref name="change"/> to the stored schedule, again if another coordinator wrote first. Returns what
    /// it stored, or null if the change returned null or the schedule was removed.
    /// </summary>
    public StoredSchedule? Update(StoredSchedule schedule, Func<StoredSchedule, StoredSchedule?> change)
    {
        while (
            ReadVersioned(schedule.FullName) is var (stored, version)
            && stored.Id == schedule.Id
            && change(stored) is { } changed
        )
        {
            if (store.TryReplace(ItemOf(schedule.FullName), Encode(changed), version) is not null)
                return changed;
        }

        return null;
    }

    public void Delete(ScheduleName name) => store.Delete(ItemOf(name));

    public void DeleteHistory(StoredSchedule schedule)
    {
        foreach (var item in store.List(HistoryOf(schedule)).ToList())
            store.Delete(item.Name);
    }

    /// <summary>Deletes the history that no schedule has, once every schedule can say which is its own.</summary>
    public void DeleteStrayHistory()
    {
        var items = store.List(HistoryFolder).ToList();
        try
        {
            var known = Names().Select(Read).Select(schedule => schedule?.Id).ToHashSet();
            foreach (var item in items.Where(item => !known.Contains(item.Name.Split('/')[^2])))
                store.Delete(item.Name);
        }
        catch (InvalidDataException)
        {
            // Another schedule is unreadable too, and removing that one comes here again.
        }
    }

    /// <summary>Whether there is any history of the schedule that started this run, if one did.</summary>
    public bool HasHistoryOf(string run) =>
        StoredSchedule.IdIn(run) is { } id && store.List($"{HistoryFolder}/{id}").Any();

    public StoredEntry? ReadEntry(StoredSchedule schedule, int number) =>
        store.Read(EntryName(schedule, number)) is { } content
            ? Decode<StoredEntry>(content.Bytes, EntryName(schedule, number))
            : null;

    /// <summary>Null too if it cannot be read.</summary>
    public HistoryEntry? FindEntry(StoredSchedule schedule, int number)
    {
        try
        {
            return ReadEntry(schedule, number)?.Entry;
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    /// <summary>The first writer wins.</summary>
    public void WriteEntry(StoredSchedule schedule, StoredEntry entry) =>
        store.TryCreate(EntryName(schedule, entry.Entry.Number), Encode(entry));

    public void ReplaceEntry(StoredSchedule schedule, StoredEntry entry) =>
        store.Write(EntryName(schedule, entry.Entry.Number), Encode(entry));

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

    private static string ItemOf(ScheduleName name) =>
        name.Team == Caller.DefaultTeam ? $"{DefaultFolder}/{name.Name}" : $"{TeamsFolder}/{name.Team}/{name.Name}";

    private static string HistoryOf(StoredSchedule schedule) => $"{HistoryFolder}/{schedule.Id}";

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
            return stored.FormatVersion is >= 1 and <= FormatVersion
                ? stored.Content.Deserialize<T>(ResultsJson.Serialiser.Options) ?? throw new JsonException()
                : throw new InvalidDataException(
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"{name} has format version {stored.FormatVersion}, "
                            + $"and this cfdensity reads up to version {FormatVersion}. Upgrade the coordinator."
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

    private (StoredSchedule Schedule, string Version)? ReadVersioned(ScheduleName name) =>
        IsName(name.Name) && Caller.IsTeam(name.Team) && store.Read(ItemOf(name)) is { } content
            ? (Decode<StoredSchedule>(content.Bytes, ItemOf(name)), content.Version)
            : null;

    private sealed record Versioned<T>(int FormatVersion, T Content);
}
