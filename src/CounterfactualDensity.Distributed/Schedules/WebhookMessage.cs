using static System.FormattableString;

namespace CounterfactualDensity.Distributed.Schedules;

/// <summary>
/// The webhook's body. It leaves the cluster, so it holds counts only: no estimate, and no failure's reason, which may
/// name columns, levels and locations.
/// </summary>
/// <param name="Id">The same in every attempt.</param>
/// <param name="Text">One line for people, under the key that chat services read.</param>
/// <param name="DataCaution">Whether the data has a large shift. Null when there is nothing to compare.</param>
internal sealed record WebhookMessage(
    int FormatVersion,
    string Id,
    string Schedule,
    int Number,
    FiringState State,
    string? Run,
    DateTimeOffset Due,
    DateTimeOffset? Finished,
    long? Rows,
    bool? Changed,
    string Text,
    string Team,
    bool? DataCaution,
    int UnchangedRuns
)
{
    public static WebhookMessage Of(StoredSchedule schedule, HistoryEntry entry)
    {
        var what = entry.State switch
        {
            FiringState.Failed when entry.Deleted => "failed.",
            FiringState.Failed => entry.Run is null
                ? "failed: its data could not be read. The history has the reason."
                : "failed. The history has the reason.",
            FiringState.Cancelled => "was cancelled.",
            _ => (entry.State == FiringState.Partial ? "finished, but some analyses failed. " : "finished. ")
                + entry.Summary,
        };
        return new WebhookMessage(
            1,
            schedule.RunOf(entry.Number),
            schedule.Name,
            entry.Number,
            entry.State,
            entry.Run,
            entry.Due,
            entry.Finished,
            entry.Rows,
            !entry.Comparison?.NothingChanged,
            Invariant($"Run {entry.Number} of {schedule.FullName} {what}"),
            schedule.Team,
            entry.Comparison?.DataCaution,
            entry.UnchangedRuns
        );
    }
}
