using System.Globalization;

namespace CounterfactualDensity.Data.Values;

/// <summary>Finds values such as 999 or -9 that look like undeclared codes for a missing value.</summary>
internal static class SuspectCodes
{
    /// <summary>A code needs so many rows. More make no difference, nor does the order of the values.</summary>
    public const int FewestRows = 3;

    // The gap to the other values that makes a code far, over their own range.
    private const double FarGap = 0.5;

    /// <summary>The usual codes that are frequent here and far from all other values, rising.</summary>
    public static double[] In(double[] values)
    {
        var codes = new List<double>();
        var low = double.PositiveInfinity;
        var high = double.NegativeInfinity;
        foreach (var value in values)
        {
            // A value among the others is neither far, nor a new end.
            if (!(value < low || value > high))
                continue;
            if (IsUsualCode(value))
            {
                codes.Add(value);
                continue;
            }

            low = Math.Min(low, value);
            high = Math.Max(high, value);
        }

        codes.RemoveAll(code => code >= low && code <= high);
        return codes.Count < FewestRows || low >= high
            ? []
            : Far(codes.CountBy(code => code).ToDictionary(), low, high);
    }

    public static string Written(IEnumerable<double> codes) =>
        string.Join(", ", codes.Select(code => code.ToString(CultureInfo.InvariantCulture)));

    /// <summary>A sentence for the user.</summary>
    public static string Advice(string column, double[] codes) =>
        $"Column '{column}' often holds {Written(codes)}, far from its other values. "
        + $"If that means a missing value, add under data: missing_in: {{{AsKey(column)}: [{Written(codes)}]}}.";

    private static string AsKey(string column) =>
        column.All(own => char.IsLetterOrDigit(own) || own == '_')
            ? column
            : $"'{column.Replace("'", "''", StringComparison.Ordinal)}'";

    private static double[] Far(Dictionary<double, int> counts, double low, double high)
    {
        var gap = FarGap * (high - low);

        // A count may well run on from 6 to 7, 8 and 9, so a code must also stand apart from them.
        var top = counts
            .Keys.Where(code => code > high)
            .Order()
            .Aggregate(high, (end, code) => code <= end + 1 ? code : end);

        return [.. counts.Where(pair => pair.Value >= FewestRows && IsFar(pair.Key)).Select(pair => pair.Key).Order()];

        // No positive code lies below the real values. A negative one stands out among values that are never negative,
        // unless it is the -1 of a short scale.
        bool IsFar(double code) =>
            code > top + Math.Max(gap, 2)
            || code < Math.Min(0, low - Math.Max(gap, 2))
            || (code < 0 && low >= 0 && (code < -1 || high >= 10));
    }

    // One digit repeated, nines that end in 7 or 8, and nines with a decimal.
    private static bool IsUsualCode(double value)
    {
        var size = Math.Abs(value);
        if (value == -1 || size is 99.9 or 999.9 or 9999.9 or 99.99 or 999.99)
            return true;
        for (var nines = 9.0; nines < 1e10 && double.IsInteger(size); nines = 10 * nines + 9)
        {
            if (size <= nines)
                return size >= nines - 2 || size == nines / 9 * 8 || size == nines / 9 * 7;
        }

        return false;
    }
}
