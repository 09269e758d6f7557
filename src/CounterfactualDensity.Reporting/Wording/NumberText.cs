using System.Globalization;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Reporting.Wording;

/// <summary>Numbers for reading. The CSV and JSON files keep every digit.</summary>
internal static class NumberText
{
    public static string Whole(long value) => value.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>Three significant digits, and every digit before the point.</summary>
    public static string Short(double? value)
    {
        if (value is not { } number)
            return "";
        var text = Fixed(number, Decimals(number, 3));
        return text.Contains('.') && !text.Contains('e') ? text.TrimEnd('0').TrimEnd('.') : text;
    }

    /// <summary>The end of a range: three significant digits, or more if the range is narrow beside it.</summary>
    public static string Rough(double value, double width)
    {
        var size = width > 0 ? Math.Min(Math.Abs(value), width * 10) : Math.Abs(value);
        var unit = size > 0 ? Math.Pow(10, Math.Floor(Math.Log10(size)) - 2) : 1;
        return Fixed(Math.Round(value / unit) * unit, Decimals(unit, 1));
    }

    /// <param name="beside">A row whose number of places it takes, if that one has an interval.</param>
    public static string Estimate(EstimateRow row, EstimateRow? beside = null) =>
        row.Estimate is { } value ? Fixed(value, Decimals(row, beside)) : "";

    public static string Interval(EstimateRow row, EstimateRow? beside = null) =>
        row is { Lower: { } lower, Upper: { } upper }
            ? $"{Fixed(lower, Decimals(row, beside))} to {Fixed(upper, Decimals(row, beside))}"
            : "";

    public static string WithInterval(EstimateRow row) =>
        Interval(row) is { Length: > 0 } interval ? $"{Estimate(row)} ({interval})" : Estimate(row);

    public static string PValue(double? p) =>
        p switch
        {
            null => "",
            < 0.001 => "<0.001",
            _ => p.Value.ToString(p < 0.1 ? "0.000" : "0.00", CultureInfo.InvariantCulture),
        };

    /// <summary>
    /// Rounded to <paramref name="decimals"/> places, or with an exponent where that would be a long row of zeros.
    /// </summary>
    public static string Fixed(double value, int decimals)
    {
        if (value == 0 && decimals > 6)
            return "0";
        if ((decimals > 6 && Math.Abs(value) < 1e-4) || Math.Abs(value) >= 1e12)
            return value.ToString("0.0##e0", CultureInfo.InvariantCulture);
        var text = value.ToString(
            "N" + Math.Min(decimals, 12).ToString(CultureInfo.InvariantCulture),
            CultureInfo.InvariantCulture
        );
        return text.AsSpan().IndexOfAnyInRange('1', '9') < 0 ? text.TrimStart('-') : text;
    }

    /// <summary>The places that show <paramref name="digits"/> significant digits of a value.</summary>
    public static int Decimals(double value, int digits) =>
        value == 0 || !double.IsFinite(value)
            ? 0
            : Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(value)) + 1e-9));

    private static int Decimals(EstimateRow row, EstimateRow? beside) =>
        IntervalDecimals(beside) ?? IntervalDecimals(row) ?? Decimals(row.Estimate ?? 0, 3);

    /// <summary>An estimate is given to the second digit of its interval's half-width.</summary>
    private static int? IntervalDecimals(EstimateRow? row) =>
        row is { Lower: { } lower, Upper: { } upper } && upper - lower > 1e-9 * Math.Abs(upper)
            ? Decimals((upper - lower) / 2, 2)
            : null;
}
