using System.Globalization;

namespace CounterfactualDensity.Data.Formats.Statistical;

/// <summary>What a stored number counts, as its display format tells.</summary>
/// <param name="Epoch">The date of 0. Null for a time of day or a duration.</param>
/// <param name="CountsLeapSeconds">True only of Stata's %tC.</param>
internal sealed record TimeScale(DateTime? Epoch, long TicksPerUnit, bool CountsLeapSeconds = false)
{
    private static readonly DateTime Year1960 = new(1960, 1, 1);

    /// <summary>The months that began after a leap second.</summary>
    private const string LeapMonths =
        "197207 197301 197401 197501 197601 197701 197801 197901 198001 198107 198207 198307 198507 198801 "
        + "199001 199101 199207 199307 199407 199601 199707 199901 200601 200901 201207 201507 201701";

    private static readonly DateTime[] LeapSeconds =
    [
        .. LeapMonths.Split(' ').Select(month => DateTime.ParseExact(month, "yyyyMM", CultureInfo.InvariantCulture)),
    ];

    public static TimeScale DaysSince1960 { get; } = new(Year1960, TimeSpan.TicksPerDay);

    public static TimeScale SecondsSince1960 { get; } = new(Year1960, TimeSpan.TicksPerSecond);

    public static TimeScale MillisecondsSince1960 { get; } = new(Year1960, TimeSpan.TicksPerMillisecond);

    public static TimeScale SecondsSince1582 { get; } = new(new DateTime(1582, 10, 14), TimeSpan.TicksPerSecond);

    public static TimeScale Seconds { get; } = new(null, TimeSpan.TicksPerSecond);

    public static TimeScale Milliseconds { get; } = new(null, TimeSpan.TicksPerMillisecond);

    /// <summary>The length of a duration, or a date's distance from 1970.</summary>
    public double Days(double value) =>
        value / (TimeSpan.TicksPerDay / TicksPerUnit) + ((Epoch - DateTime.UnixEpoch)?.Days ?? 0);

    /// <summary>Null for a duration, and outside the years 1 to 9999.</summary>
    public DateTime? Date(double value)
    {
        if (Epoch is not { } epoch || Math.Abs(value * TicksPerUnit) > DateTime.MaxValue.Ticks)
            return null;

        // The whole units go apart, since a double has too few digits for the ticks of a date.
        var whole = Math.Floor(value);
        var ticks = epoch.Ticks + (long)whole * TicksPerUnit + (long)Math.Round((value - whole) * TicksPerUnit);
        for (var leap = 0; CountsLeapSeconds && leap < LeapSeconds.Length && ticks >= LeapSeconds[leap].Ticks; leap++)
            ticks -= TimeSpan.TicksPerSecond;
        return ticks >= 0 && ticks <= DateTime.MaxValue.Ticks ? new DateTime(ticks) : null;
    }
}
