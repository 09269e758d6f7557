using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Reporting.Comparison;
using static System.FormattableString;

namespace CounterfactualDensity.Distributed.Schedules;

/// <summary>A schedule as the API shows it.</summary>
/// <param name="Next">The next due time. One in the past is waiting for the run before it.</param>
/// <param name="Problem">Why it cannot fire, if it cannot.</param>
internal sealed record ScheduleView(
    string Name,
    string Cron,
    string TimeZone,
    string Data,
    DateTimeOffset Created,
    DateTimeOffset? Next,
    HistoryEntry? Last,
    string? Problem = null
)
{
    public string Team { get; init; } = Caller.DefaultTeam;

    /// <inheritdoc cref="StoredSchedule.Owner"/>
    public string? Owner { get; init; }

    /// <summary>It has no due times until it is resumed.</summary>
    public bool Paused { get; init; }

    /// <inheritdoc cref="StoredSchedule.Warning"/>
    public string? Warning { get; init; }

    /// <inheritdoc cref="StoredSchedule.ShiftedFrom"/>
    public int? DataShiftedFrom { get; init; }
}

internal enum FiringState
{
    Running,
    Finished,

    /// <summary>Finished, but some analyses failed.</summary>
    Partial,
    Failed,
    Cancelled,
}

/// <summary>One run of a schedule.</summary>
/// <param name="Number">From 1, without gaps.</param>
/// <param name="Missed">The earlier due times that this run stands in for, after downtime or a long run.</param>
/// <param name="Run">Null until the data is snapshotted, and if that fails.</param>
internal sealed record HistoryEntry(
    int Number,
    DateTimeOffset Due,
    DateTimeOffset Started,
    int Missed,
    FiringState State,
    string? Run
)
{
    private const int SeveralRuns = 3;

    public DateTimeOffset? Finished { get; init; }

    public string? Reason { get; init; }

    /// <summary>The data has the same bytes as in the run that it is compared with.</summary>
    public bool DataUnchanged { get; init; }

    /// <summary>How many runs with results in a row, this one included, have had <see cref="DataUnchanged"/>.</summary>
    public int UnchangedRuns { get; init; }

    public long? Rows { get; init; }

    /// <summary>The number of the latest earlier run that has results.</summary>
    public int? ComparedWith { get; init; }

    /// <summary>The last run before a caution about the data, if its data was the yardstick instead.</summary>
    public int? DataComparedWith { get; init; }

    public StudyComparison? Comparison { get; init; }

    /// <summary>The run was deleted, and with it all that this entry said of its data.</summary>
    public bool Deleted { get; init; }

    /// <summary>One line of counts, or null for a run without results.</summary>
    public string? Summary =>
        Deleted ? "Its results were deleted."
        : Comparison is { } comparison ? comparison.Summary + AgainstSound(comparison) + Staleness()
        : Rows is { } rows ? Invariant($"{rows:N0} rows.")
        : null;

    public bool RefersTo(int run) => ComparedWith == run || DataComparedWith == run;

    private string AgainstSound(StudyComparison comparison) =>
        DataComparedWith switch
        {
            null => "",
            var run when comparison.DataCaution => Invariant($" The data is still unlike that of run {run}."),
            var run => Invariant($" The data is like that of run {run} again."),
        };

    private string Staleness() =>
        UnchangedRuns >= SeveralRuns ? Invariant($" The data has not changed for {UnchangedRuns} runs.") : "";
}
