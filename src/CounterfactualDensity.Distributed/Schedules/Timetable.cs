using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.Studies;
using Cronos;

namespace CounterfactualDensity.Distributed.Schedules;

/// <param name="Time">The latest due time that has passed.</param>
/// <param name="Missed">The earlier ones, which get no run of their own.</param>
internal sealed record DueTime(DateTimeOffset Time, int Missed);

/// <summary>
/// The due times of a cron expression in a time zone, as UTC instants. A time of day that a clock change skips is due
/// at the change, and one that it repeats is due the first time.
/// </summary>
internal sealed class Timetable
{
    private readonly CronExpression _cron;
    private readonly TimeZoneInfo _zone;

    /// <exception cref="InputException">The expression or the zone is not valid.</exception>
    public Timetable(ScheduleSpec spec)
    {
        var fields = spec.Cron.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Length;
        try
        {
            _cron = CronExpression.Parse(spec.Cron, fields == 6 ? CronFormat.IncludeSeconds : CronFormat.Standard);
        }
        catch (Exception error) when (error is CronFormatException or MissingSeedException or ArgumentException)
        {
            throw new InputException(
                $"schedule.cron '{spec.Cron}' is not valid: {error.Message} Give minute, "
                    + "hour, day of month, month and day of week, as in \"0 3 * * MON\"."
            );
        }

        _zone = TimeZoneInfo.TryFindSystemTimeZoneById(spec.TimeZone, out var zone)
            ? zone
            : throw new InputException(
                $"schedule.timezone '{spec.TimeZone}' is not known to the coordinator. "
                    + "Give an IANA name such as Europe/Oslo; the coordinator needs the tzdata package."
            );
    }

    /// <summary>The first due time after <paramref name="time"/>, or null if there is none.</summary>
    public DateTimeOffset? After(DateTimeOffset time) => _cron.GetNextOccurrence(time, _zone)?.ToUniversalTime();

    /// <summary>
    /// The one run that is owed for the due times in (<paramref name="since"/>, <paramref name="now"/>], if there are
    /// any.
    /// </summary>
    public DueTime? Owed(DateTimeOffset since, DateTimeOffset now)
    {
        DueTime? owed = null;
        for (var due = After(since); due <= now; due = After(due.Value))
            owed = new DueTime(due.Value, owed is null ? 0 : owed.Missed + 1);
        return owed;
    }
}
