using CounterfactualDensity.Data.Formats.Statistical;

namespace CounterfactualDensity.Data.Formats.Sas;

/// <summary>SAS stores dates and times as plain numbers, and only the name of the display format tells them.</summary>
internal static class SasFormats
{
    /// <summary>A last letter may choose the separator, as in DDMMYYP.</summary>
    private const string SeparatedDates = "DDMMYY MMDDYY YYMMDD MMYY YYMM YYQ YYQR";

    private const string Dates =
        "DATE DAY DOWNAME JULDAY JULIAN MINGUO MONNAME MONTH MONYY NENGO QTR QTRR WEEKDATE WEEKDATX WEEKDAY WEEKU "
        + "WEEKV WEEKW WORDDATE WORDDATX YEAR YYMON B8601DA E8601DA IS8601DA EURDFDD EURDFDE EURDFDN EURDFDWN "
        + "EURDFMN EURDFMY EURDFWDX EURDFWKX";

    private const string Datetimes =
        "DATETIME DATEAMPM DTDATE DTMONYY DTWKDATX DTYEAR DTYYQC MDYAMPM EURDFDT B8601DN B8601DT B8601DX B8601DZ "
        + "B8601LX E8601DN E8601DT E8601DX E8601DZ E8601LX IS8601DN IS8601DT IS8601DZ";

    private const string Times =
        "TIME TIMEAMPM TOD HHMM HOUR MMSS NLTIME NLTIMAP B8601LZ B8601TM B8601TX B8601TZ E8601LZ E8601TM E8601TX "
        + "E8601TZ IS8601LZ IS8601TM IS8601TZ";

    /// <param name="format">With or without its width, as in DATE9.</param>
    public static TimeScale? ScaleOf(string format)
    {
        var name = format.AsSpan().TrimEnd("0123456789.").ToString().ToUpperInvariant();
        if (name.Length == 0)
            return null;
        if (Has(Datetimes, name) || name.StartsWith("NLDATM", StringComparison.Ordinal))
            return TimeScale.SecondsSince1960;
        if (Has(Times, name))
            return TimeScale.Seconds;
        var isDate =
            Has(Dates, name)
            || Has(SeparatedDates, name)
            || ("BCDNPS".Contains(name[^1]) && Has(SeparatedDates, name[..^1]))
            || name.StartsWith("NLDATE", StringComparison.Ordinal);
        return isDate ? TimeScale.DaysSince1960 : null;
    }

    private static bool Has(string names, string name) => $" {names} ".Contains($" {name} ", StringComparison.Ordinal);
}
