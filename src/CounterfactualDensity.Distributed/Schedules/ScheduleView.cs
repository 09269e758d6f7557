using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Reporting.Comparison;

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
    public DateTimeOffset? Finished { get; init; }

    public string? Reason { get; init; }

    /// <summary>The data has the same bytes as in the run that it is compared with.</summary>
    public bool DataUnchanged { get; init; }

    public long? Rows { get; init; }

    /// <summary>The number of the latest earlier run that has results.</summary>
    public int? ComparedWith { get; init; }

    public StudyComparison? Comparison { get; init; }

    /// <summary>The run was deleted, and with it all that this entry said of its data.</summary>
    public bool Deleted { get; init; }

    /// <summary>One line of counts, or null for a run without results.</summary>
    public string? Summary =>
        Deleted
            ? "Its results were deleted."
            : Comparison?.Summary ?? (Rows is { } rows ? FormattableString.Invariant($"{rows:N0} rows.") : null);
}
