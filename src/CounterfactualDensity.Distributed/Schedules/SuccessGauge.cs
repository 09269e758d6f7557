using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using CounterfactualDensity.Distributed.Observability;

namespace CounterfactualDensity.Distributed.Schedules;

/// <summary>
/// When each schedule's last run that finished did so. It is read from the history as the scheduler passes, each entry
/// once, so a collection reads nothing.
/// </summary>
internal sealed class SuccessGauge : IDisposable
{
    public const string Name = "cfdensity.schedule.last_success";

    private readonly ConcurrentDictionary<ScheduleName, Seen> _seen = [];
    private readonly ScheduleStore _store;

    public SuccessGauge(ScheduleStore store)
    {
        _store = store;
        Meter.CreateObservableGauge(Name, Measure, "s", "When a schedule's last run finished, in Unix time.");
    }

    public Meter Meter { get; } = new(Telemetry.Name);

    public void See(StoredSchedule schedule)
    {
        var known = _seen.GetValueOrDefault(schedule.FullName) is { } seen && seen.Id == schedule.Id ? seen : null;
        DateTimeOffset? success = null;
        for (var number = schedule.Ended; success is null && number > (known?.Ended ?? 0); number--)
        {
            if (_store.FindEntry(schedule, number) is { State: FiringState.Finished } entry)
                success = entry.Finished;
        }

        _seen[schedule.FullName] = new Seen(schedule.Id, schedule.Ended, success ?? known?.Success);
    }

    public void KeepOnly(IEnumerable<ScheduleName> names)
    {
        foreach (var gone in _seen.Keys.Except(names))
            _seen.TryRemove(gone, out _);
    }

    public void Dispose() => Meter.Dispose();

    private IEnumerable<Measurement<long>> Measure() =>
        from entry in _seen
        where entry.Value.Success is not null
        select new Measurement<long>(
            entry.Value.Success!.Value.ToUnixTimeSeconds(),
            new("schedule", entry.Key.Name),
            new("team", entry.Key.Team)
        );

    private sealed record Seen(string Id, int Ended, DateTimeOffset? Success);
}
