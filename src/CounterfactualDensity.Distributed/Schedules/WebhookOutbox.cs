using Microsoft.Extensions.Logging;

namespace CounterfactualDensity.Distributed.Schedules;

/// <summary>
/// Empties a schedule's outbox into the webhook. An attempt is booked in the store before it is made, so two
/// coordinators do not both make it, and restarts do not reset the count.
/// </summary>
internal sealed partial class WebhookOutbox(
    ScheduleStore store,
    Webhook webhook,
    TimeProvider clock,
    ILogger<WebhookOutbox> logger
)
{
    /// <summary>
    /// The wait after each attempt, longer than a request may take. After the last, the announcement is dropped.
    /// </summary>
    public static readonly IReadOnlyList<TimeSpan> Waits =
    [
        .. new[] { 0.5, 2, 10, 60, 0.5 }.Select(minutes => TimeSpan.FromMinutes(minutes)),
    ];

    /// <summary>Makes the attempts that are due. Returns when the next is, or null if the outbox is empty.</summary>
    public async Task<DateTimeOffset?> AdvanceAsync(ScheduleName name, CancellationToken cancellation)
    {
        while (store.Read(name) is { } schedule && schedule.Outbox.MinBy(waiting => waiting.NextAttempt) is { } first)
        {
            var now = clock.GetUtcNow();
            if (first.NextAttempt > now)
                return first.NextAttempt;
            if (first.Attempts >= Waits.Count)
            {
                if (Swap(schedule, first, null))
                    LogDropped(first.Number, name, first.Attempts);
                continue;
            }

            var booked = first with { Attempts = first.Attempts + 1, NextAttempt = now + Waits[first.Attempts] };
            if (!Swap(schedule, first, booked) || store.ReadEntry(schedule, first.Number) is not { } stored)
                continue;
            if (await webhook.PostAsync(WebhookMessage.Of(schedule, stored.Entry), cancellation) is { } problem)
                LogRefused(first.Number, name, booked.Attempts, problem);
            else
                Swap(schedule, booked, null);
        }

        return null;
    }

    private bool Swap(StoredSchedule schedule, Announcement old, Announcement? replacement) =>
        store.Update(schedule, stored =>
            stored.Outbox.Contains(old)
                ? stored with
                {
                    Outbox =
                    [
                        .. stored
                            .Outbox.Select(waiting => waiting == old ? replacement : waiting)
                            .OfType<Announcement>(),
                    ],
                }
                : null
        )
            is not null;

    [LoggerMessage(
        LogLevel.Warning,
        "The webhook did not accept run {Number} of schedule {Schedule} at attempt {Attempt}: {Problem}"
    )]
    private partial void LogRefused(int number, ScheduleName schedule, int attempt, string problem);

    [LoggerMessage(LogLevel.Error, "Gave up announcing run {Number} of schedule {Schedule} after {Attempts} attempts")]
    private partial void LogDropped(int number, ScheduleName schedule, int attempts);
}
