using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.Running;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace CounterfactualDensity.Distributed.Schedules;

/// <summary>
/// Looks at each schedule when it next needs it. Every schedule has its own turn, so a slow snapshot or webhook holds
/// up no other.
/// </summary>
internal sealed partial class ScheduleLoop(
    ScheduleStore store,
    ScheduleBook book,
    Scheduler scheduler,
    TimeProvider clock,
    ILogger<ScheduleLoop> logger,
    WebhookOutbox? outbox = null,
    SuccessGauge? gauge = null
) : BackgroundService
{
    /// <summary>How soon a change made through another coordinator is seen, and a failed turn is tried again.</summary>
    private static readonly TimeSpan Refresh = TimeSpan.FromSeconds(15);

    private readonly Dictionary<ScheduleName, Turns> _turns = [];
    private int _stale = 1;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        book.Changed += () => Volatile.Write(ref _stale, 1);
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1), clock);
        var listed = clock.GetTimestamp();
        do
        {
            var refresh = Interlocked.Exchange(ref _stale, 0) == 1 || clock.GetElapsedTime(listed) >= Refresh;
            if (refresh)
            {
                listed = clock.GetTimestamp();
                List();
            }

            foreach (var (name, turns) in _turns)
                Tick(name, turns, refresh, stoppingToken);
        } while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    private static string Describe(Exception error) =>
        TaskFaults.IsUnavailable(error) || error is InvalidDataException or InputException
            ? error.Message
            : $"{ErrorText.Message(error)} {ErrorText.Trace(error)}";

    private void List()
    {
        try
        {
            var names = store.Names();
            gauge?.KeepOnly(names);
            foreach (var gone in _turns.Keys.Except(names).ToList())
                _turns.Remove(gone);
            foreach (var name in names)
                _turns.TryAdd(name, new Turns());
        }
        catch (Exception error)
        {
            LogUnlisted(Describe(error));
        }
    }

    private void Tick(ScheduleName name, Turns turns, bool refresh, CancellationToken stopping)
    {
        // A turn of firing may have filled the outbox.
        var fired = !turns.FiringSeen && turns.Firing.IsCompleted;
        turns.FiringSeen |= fired;
        if (outbox is not null && IsDue(turns.Announcing, refresh || fired))
        {
            turns.Announcing = TurnAsync(name, () => Task.Run(() => outbox.AdvanceAsync(name, stopping)), stopping);
        }

        if (IsDue(turns.Firing, refresh))
        {
            turns.FiringSeen = false;
            // A snapshot may block for minutes, which must not starve the pool that the broker's heartbeats run on.
            turns.Firing = TurnAsync(
                name,
                () =>
                    Task.Factory.StartNew(
                        () => scheduler.Advance(name, stopping),
                        stopping,
                        TaskCreationOptions.LongRunning,
                        TaskScheduler.Default
                    ),
                stopping
            );
        }
    }

    private bool IsDue(Task<DateTimeOffset?> last, bool anyway) =>
        last.IsCompleted && (anyway || last.Result <= clock.GetUtcNow());

    private async Task<DateTimeOffset?> TurnAsync(
        ScheduleName name,
        Func<Task<DateTimeOffset?>> turn,
        CancellationToken stopping
    )
    {
        try
        {
            return await turn();
        }
        catch (Exception error)
        {
            if (!stopping.IsCancellationRequested)
                LogFailedTurn(name, Describe(error));
            return null;
        }
    }

    [LoggerMessage(LogLevel.Warning, "Could not list the schedules, and will try again: {Problem}")]
    private partial void LogUnlisted(string problem);

    [LoggerMessage(LogLevel.Warning, "Could not advance schedule {Schedule}, and will try again: {Problem}")]
    private partial void LogFailedTurn(ScheduleName schedule, string problem);

    /// <summary>
    /// The latest turns of one schedule. Each gives the time of the next, or null to wait for a refresh.
    /// </summary>
    private sealed class Turns
    {
        public Task<DateTimeOffset?> Firing { get; set; } = Task.FromResult<DateTimeOffset?>(null);

        public Task<DateTimeOffset?> Announcing { get; set; } = Task.FromResult<DateTimeOffset?>(null);

        public bool FiringSeen { get; set; } = true;
    }
}
