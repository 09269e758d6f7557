using System.Globalization;
using System.Text.Json.Serialization;
using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.StudyFiles;
using CounterfactualDensity.Reporting.Comparison;

namespace CounterfactualDensity.Distributed.Schedules;

/// <summary>
/// All of a schedule's state, in one item that changes only by compare-and-swap. It has room for one firing, so runs
/// cannot overlap, and taking that room advances <paramref name="Since"/>, so no due time fires twice.
/// </summary>
/// <param name="Id">Random, so that a schedule shares nothing with a removed one of the same name.</param>
/// <param name="Study">
/// A study file with every default written out, so that a later version's defaults do not change it.
/// </param>
/// <param name="Since">Every due time up to here is dealt with.</param>
internal sealed record StoredSchedule(
    string Id,
    string Name,
    string Study,
    ScheduleSpec When,
    DateTimeOffset Created,
    DateTimeOffset Since
)
{
    public string Team { get; init; } = Caller.DefaultTeam;

    /// <summary>The name of the key that added it, or that last replaced its study.</summary>
    public string? Owner { get; init; }

    [JsonIgnore]
    public ScheduleName FullName => new(Name, Team);

    [JsonIgnore]
    public RunOrigin Origin => new(Team, Owner, Name);

    /// <summary>The number of firings that have ended.</summary>
    public int Ended { get; init; }

    /// <summary>
    /// Rises with each run that is erased from the history, so that a page of it is known to be stale.
    /// </summary>
    public int Erasures { get; init; }

    public Firing? Current { get; init; }

    public bool Paused { get; init; }

    /// <summary>Why its study could not be checked against the data. The end of a run settles that.</summary>
    public string? Warning { get; init; }

    public Baseline? Baseline { get; init; }

    /// <summary>
    /// While a caution about the data stands, the last run before it. Later runs are held to its data, or a broken
    /// export would pass the second time.
    /// </summary>
    public Baseline? Sound { get; init; }

    /// <summary>The runs that have been <see cref="Sound"/>, of which any later entry may hold figures.</summary>
    public IReadOnlyList<int> OnceSound { get; init; } = [];

    /// <summary>The runs whose results are kept for the next comparison.</summary>
    [JsonIgnore]
    public IEnumerable<Baseline> Kept => new[] { Baseline, Sound }.OfType<Baseline>();

    /// <summary>The run from whose data the latest has shifted, until someone accepts that.</summary>
    [JsonIgnore]
    public int? ShiftedFrom => Baseline is { Accepted: false } ? Sound?.Number : null;

    public IReadOnlyList<Announcement> Outbox { get; init; } = [];

    public static Study Parse(string study) => StudyFile.Parse(study, "the scheduled study");

    /// <summary>The schedule's id in the id of one of its runs. Null for any other id.</summary>
    public static string? IdIn(string run) =>
        run.Split('-') is ["scheduled", { Length: 12 } id, var number]
        && id.All(char.IsAsciiHexDigitLower)
        && number.All(char.IsAsciiDigit)
            ? id
            : null;

    public string RunOf(int number) => FormattableString.Invariant($"scheduled-{Id}-{number}");

    /// <summary>Null for a run that is not this schedule's.</summary>
    public int? NumberOf(string run) =>
        int.TryParse(run[(run.LastIndexOf('-') + 1)..], CultureInfo.InvariantCulture, out var number)
        && RunOf(number) == run
            ? number
            : null;

    /// <summary>With a firing for the due times that have passed. Null if none is owed, or there is no room.</summary>
    public StoredSchedule? ClaimOwed(DateTimeOffset now) =>
        Current is null && !Paused && new Timetable(When).Owed(Since, now) is { } due
            ? this with
            {
                Since = due.Time,
                Current = new Firing(Ended + 1, due.Time, now, due.Missed, Study),
            }
            : null;

    public HistoryEntry EntryOf(Firing firing) =>
        new(
            firing.Number,
            firing.Due,
            firing.Started,
            firing.Missed,
            FiringState.Running,
            firing.DataHash is null ? null : RunOf(firing.Number)
        );
}

/// <summary>A run under way. It gains either a <see cref="DataHash"/> or a <see cref="Failure"/>, once.</summary>
/// <param name="Study">As it was when the run fell due.</param>
internal sealed record Firing(int Number, DateTimeOffset Due, DateTimeOffset Started, int Missed, string Study)
{
    public string? DataHash { get; init; }

    public string? Failure { get; init; }

    public int FailedSnapshots { get; init; }

    public DateTimeOffset? RetryAt { get; init; }
}

/// <summary>The latest run with results, which the next one is compared with.</summary>
internal sealed record Baseline(int Number, string DataHash)
{
    /// <summary>Null for a run that version 0.1.0 recorded.</summary>
    public Provenance? Provenance { get; init; }

    /// <summary>Someone has said that its data is right, in spite of a caution.</summary>
    public bool Accepted { get; init; }
}

/// <summary>A run whose end the webhook has yet to acknowledge.</summary>
internal sealed record Announcement(int Number, int Attempts, DateTimeOffset NextAttempt);

internal sealed record StoredEntry(HistoryEntry Entry, IReadOnlyList<RunEffect> Effects)
{
    public static StoredEntry Unreadable(int number, string reason) =>
        new(new HistoryEntry(number, default, default, 0, FiringState.Failed, null) { Reason = reason }, []);
}
