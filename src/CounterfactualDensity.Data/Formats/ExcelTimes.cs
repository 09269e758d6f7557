using System.Text.RegularExpressions;

namespace CounterfactualDensity.Data.Formats;

/// <summary>Recovers the days in a cell that is formatted as a time, which the library gives as a date.</summary>
internal static partial class ExcelTimes
{
    /// <summary>A workbook counts days from 1900 or from 1904, and a time lies within two years of either.</summary>
    private static readonly DateTime Between = new(1902, 1, 1);
    private static readonly DateTime Start1904 = new(1904, 1, 1);
    private static readonly DateTime End = new(1906, 1, 1);

    private static readonly DateTime Start1900 = new(1899, 12, 31);

    /// <summary>Excel counts a 29 February 1900, so from here on its days are one more.</summary>
    private static readonly DateTime March1900 = new(1900, 3, 1);

    /// <summary>Null for a real date, even one of which only the time is shown.</summary>
    public static double? Days(DateTime date, string? format)
    {
        if (date >= End || format is null || !ShowsOnlyTime(format))
            return null;
        if (date >= Between)
            return (date - Start1904).TotalDays;
        if (date >= Start1900)
            return (date - Start1900).TotalDays + (date >= March1900 ? 1 : 0);

        // A negative number counts its days backwards from the day before, but its time forwards.
        return (date.Date - Start1900).TotalDays + 1 - date.TimeOfDay.TotalDays;
    }

    private static bool ShowsOnlyTime(string format)
    {
        var codes = Literals().Replace(format, "");
        return codes.AsSpan().ContainsAny("hHsS")
            && !codes.AsSpan().ContainsAny("dDyY")
            && !codes.Contains("mmm", StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>Quoted and escaped text, colours and locales.</summary>
    [GeneratedRegex(
        """
            "[^"]*"|\\.|\[[^\]]*\]
            """
    )]
    private static partial Regex Literals();
}
