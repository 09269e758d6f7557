using System.Text;

namespace CounterfactualDensity.Data.Values;

/// <summary>A date as written. Where digits alone give the day and month, it does not yet say which is which.</summary>
/// <param name="First">The day, unless <paramref name="IsOrderOpen"/> and the month comes first.</param>
/// <param name="Seconds">From midnight, less any offset from UTC.</param>
internal readonly record struct DateText(
    int Year,
    int First,
    int Second,
    bool IsOrderOpen,
    bool IsYearShort,
    double Seconds
)
{
    private const double SecondsInDay = 86_400;

    private static readonly string[] Months =
    [
        "january",
        "february",
        "march",
        "april",
        "may",
        "june",
        "july",
        "august",
        "september",
        "october",
        "november",
        "december",
    ];

    public static double Days(DateTime date) =>
        (date.Date - DateTime.UnixEpoch).Days + date.TimeOfDay.TotalSeconds / SecondsInDay;

    /// <summary>Days since 1970, or NaN if the calendar has no such day.</summary>
    public double Days(bool isMonthFirst, int earliestYear)
    {
        var year = IsYearShort ? earliestYear + (Year - earliestYear % 100 + 100) % 100 : Year;
        var (day, month) = IsOrderOpen && isMonthFirst ? (Second, First) : (First, Second);
        if (year is < 1 or > 9999 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month))
            return double.NaN;
        return Days(new DateTime(year, month, day)) + Seconds / SecondsInDay;
    }

    /// <summary>
    /// Reads 2024-02-01, 1/2/2024, 01.02.24, 01FEB2024, 1 February 2024 or Feb 1, 2024, each with or without a time,
    /// and what <see cref="LongDateText"/> can bring into those forms.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<byte> text, out DateText date) =>
        TryParseShort(text, out date)
        || (
            LongDateText.MayBe(text)
            && LongDateText.Shortened(text) is { } shorter
            && TryParseShort(Encoding.UTF8.GetBytes(shorter), out date)
        );

    /// <summary>The usual forms alone, which are far quicker to try.</summary>
    public static bool TryParseShort(ReadOnlySpan<byte> text, out DateText date)
    {
        date = default;
        if (text.Length is < 6 or > 56)
            return false;
        var first = TakePart(ref text);
        var mark = TakeMarks(ref text);
        var second = TakePart(ref text);
        var nextMark = TakeMarks(ref text);
        var third = TakePart(ref text);
        if (first.Value < 0 || second.Value < 0 || third.Digits is < 1 or 3 or > 4 || !TryTime(text, out var seconds))
            return false;

        var isNamed = first.IsMonth || second.IsMonth;
        if (!isNamed && (mark != nextMark || mark is not ('-' or '/' or '.')))
            return false;
        if (first.Digits == 4 && second.Digits <= 2 && third.Digits <= 2)
            date = new(first.Value, third.Value, second.Value, false, false, seconds);
        else if (first.Digits > 2 || second.Digits > 2 || third.Digits == 1 || (first.IsMonth && second.IsMonth))
            return false;
        else if (first.IsMonth)
            date = new(third.Value, second.Value, first.Value, false, third.Digits == 2, seconds);
        else
            date = new(third.Value, first.Value, second.Value, !isNamed, third.Digits == 2, seconds);
        return true;
    }

    /// <summary>A run of digits or a month's name. Its value is -1 if it is neither.</summary>
    private static DateField TakePart(ref ReadOnlySpan<byte> text)
    {
        var letters = 0;
        while (letters < text.Length && char.IsAsciiLetter((char)text[letters]))
            letters++;
        if (letters == 0)
            return TakeDigits(ref text);
        var name = text[..letters];
        text = text[letters..];
        for (var month = 0; month < Months.Length && letters >= 3; month++)
        {
            if (letters <= Months[month].Length && Ascii.EqualsIgnoreCase(name, Months[month].AsSpan(0, letters)))
                return new DateField(month + 1, 0);
        }

        return new DateField(-1, 0);
    }

    private static DateField TakeDigits(ref ReadOnlySpan<byte> text)
    {
        var value = 0;
        var digits = 0;
        for (; digits < Math.Min(text.Length, 9) && char.IsAsciiDigit((char)text[digits]); digits++)
            value = value * 10 + text[digits] - '0';
        text = text[digits..];
        return new DateField(digits == 0 ? -1 : value, digits);
    }

    private static char TakeMarks(ref ReadOnlySpan<byte> text)
    {
        var mark = text.IsEmpty ? '\0' : (char)text[0];
        text = text.TrimStart("-/., "u8);
        return mark;
    }

    private static bool Take(ref ReadOnlySpan<byte> text, ReadOnlySpan<byte> word)
    {
        if (text.Length < word.Length || !Ascii.EqualsIgnoreCase(text[..word.Length], word))
            return false;
        text = text[word.Length..].TrimStart((byte)' ');
        return true;
    }

    private static bool TryTime(ReadOnlySpan<byte> text, out double seconds)
    {
        seconds = 0;
        if (text.IsEmpty)
            return true;
        text = text.TrimStart("T:, "u8);
        var hour = TakeDigits(ref text).Value;
        var minute = Take(ref text, ":"u8) ? TakeDigits(ref text).Value : -1;
        double second = Take(ref text, ":"u8) ? TakeDigits(ref text).Value : 0;
        if (hour is < 0 or > 24 || minute is < 0 or > 59 || second is < 0 or > 60)
            return false;
        if (Take(ref text, "."u8) && TakeDigits(ref text) is { Digits: > 0 } fraction)
            second += fraction.Value / Math.Pow(10, fraction.Digits);

        text = text.TrimStart((byte)' ');
        if (Take(ref text, "am"u8))
            hour %= 12;
        else if (Take(ref text, "pm"u8))
            hour = hour % 12 + 12;
        seconds = hour * 3600 + minute * 60 + second;
        if (text.IsEmpty || Take(ref text, "Z"u8) || Take(ref text, "UTC"u8))
            return text.IsEmpty;

        var sign =
            Take(ref text, "+"u8) ? 1
            : Take(ref text, "-"u8) ? -1
            : 0;
        var offset = TakeDigits(ref text);
        var minutes =
            offset.Digits == 4
                ? offset.Value / 100 * 60 + offset.Value % 100
                : offset.Value * 60 + (Take(ref text, ":"u8) ? TakeDigits(ref text).Value : 0);
        seconds -= sign * minutes * 60.0;
        return sign != 0 && offset.Digits is 2 or 4 && text.IsEmpty;
    }

    private readonly record struct DateField(int Value, int Digits)
    {
        public bool IsMonth => Digits == 0;
    }
}
