using System.Text.RegularExpressions;

namespace CounterfactualDensity.Data.Values;

/// <summary>The units of measurement that are known. Other text after a number may be a code, or a remark.</summary>
internal static partial class UnitNames
{
    /// <summary>In lower case and in the singular, or null if it is no known unit.</summary>
    public static string? Of(string text)
    {
        var unit = text.ToLowerInvariant().Replace(" ", "", StringComparison.Ordinal);
        if (!Array.TrueForAll(unit.TrimStart('/').Split('/'), Factor().IsMatch))
            return null;
        return unit.Length > 2 ? unit.TrimEnd('s') : unit;
    }

    /// <summary>
    /// Whether it is a time below a year. Ages and stays have one just where it is not the usual one.
    /// </summary>
    public static bool IsShortTime(string unit) => ShortTime().IsMatch(unit);

    [GeneratedRegex(
        @"^([0-9.,]*([kdcmµμunpf]|mc)?(g|l|m|mol|iu|u|eq|pa|cal|j|s|hz|gy|bq|kat)[23²³]?"
            + @"|(lb|oz|in|inche?|ft|mmhg|bpm|cell|copie|unit|point|gram|kilo|y|yr|year)s?|°[cf]?"
            + @"|(sec|second|min|minute|h|hr|hour|d|day|w|wk|week|mo|month)s?)$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Factor();

    [GeneratedRegex("^(s|m|sec|second|min|minute|h|hr|hour|d|day|w|wk|week|mo|month)$", RegexOptions.ExplicitCapture)]
    private static partial Regex ShortTime();
}
