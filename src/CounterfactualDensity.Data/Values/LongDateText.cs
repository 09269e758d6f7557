using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace CounterfactualDensity.Data.Values;

/// <summary>
/// Rewrites a date with a weekday, a named zone, another language's month or a database's clock in a form that
/// <see cref="DateText"/> reads. A zone's name is dropped, since CST alone has three meanings.
/// </summary>
internal static partial class LongDateText
{
    /// <summary>
    /// Whether the text is worth the slow work: it must have room for a date, and two runs of digits.
    /// </summary>
    public static bool MayBe(ReadOnlySpan<byte> text)
    {
        if (text.Length is < 8 or > 100)
            return false;
        var first = text.IndexOfAnyInRange((byte)'0', (byte)'9');
        var last = text.LastIndexOfAnyInRange((byte)'0', (byte)'9');
        return last - first >= 5 && text[first..last].ContainsAnyExceptInRange((byte)'0', (byte)'9');
    }

    /// <summary>Null if it holds anything that is no part of a date.</summary>
    public static string? Shortened(ReadOnlySpan<byte> bytes)
    {
        var text = Remark().Replace(UnicodeForm.Key(Encoding.UTF8.GetString(bytes)), "");
        var clock = Clock().Match(text);
        var date = DatePart(clock.Success ? text.Remove(clock.Index, clock.Length).Insert(clock.Index, " ") : text);
        return date is null || !clock.Success ? date : $"{date} {TimePart(clock.Groups)}";
    }

    private static string? DatePart(string text)
    {
        var digits = DateInDigits().Match(text);
        var parts = new List<string>();
        foreach (
            var token in Token()
                .Matches(digits.Success ? text.Remove(digits.Index, digits.Length) : text)
                .Select(match => match.Value)
        )
        {
            var word = UnicodeForm.Bare(token);

            // A lone combining accent leaves nothing.
            if (word.Length == 0)
                return null;
            if (char.IsAsciiDigit(word[0]) || DateWords.Month(word) > 0)
                parts.Add(word);
            else if (!DateWords.IsFiller(word) && !DateWords.IsWeekday(word))
                return null;
        }

        // Mar is Tuesday in three languages, if the date is whole without it.
        if (parts.Count == (digits.Success ? 1 : 4) && DateWords.IsWeekday(parts[0]))
            parts.RemoveAt(0);
        if (digits.Success)
            return parts.Count == 0 ? string.Join('/', digits.Groups["part"].Captures) : null;
        return parts.Count == 3 && parts.Exists(part => DateWords.Month(part) > 0)
            ? string.Join(' ', parts.Select(InEnglish))
            : null;
    }

    private static string InEnglish(string part) =>
        DateWords.Month(part) is > 0 and var month
            ? CultureInfo.InvariantCulture.DateTimeFormat.GetMonthName(month)
            : part;

    private static string TimePart(GroupCollection clock)
    {
        var seconds = clock["second"].Success ? $":{clock["second"]}" : "";
        var fraction = clock["fraction"].Success ? $".{clock["fraction"]}" : "";
        var half = clock["half"].Success ? $"{clock["half"]}m" : "";
        var offset = clock["sign"].Success
            ? $"{clock["sign"]}{clock["hours"].Value.PadLeft(2, '0')}{clock["minutes"]}"
            : "";
        return $"{clock["hour"]}:{clock["minute"]}{seconds}{fraction}{half}{offset}";
    }

    // As in (Central European Time) or [Europe/Oslo], after a clock.
    [GeneratedRegex(@"(?<=:.*)[(\[][\p{L}\p{M} /_-]+[)\]]$")]
    private static partial Regex Remark();

    // Oracle and DB2 write a clock with points, after the date.
    [GeneratedRegex(
        @"(T?(?<![0-9])(?<hour>[0-9]{1,2}):(?<minute>[0-9]{2})(:(?<second>[0-9]{2}))?"
            + @"|(?<=.{8})[ -](?<hour>[0-9]{1,2})\.(?<minute>[0-9]{2})\.(?<second>[0-9]{2})(?![0-9]))"
            + @"([.,:](?<fraction>[0-9]{1,9}))?( ?(?<half>[aApP])\.? ?[mM]\.?)?"
            + @"( ?([A-Z][a-z]+/[A-Za-z_/-]+|[A-Z]{1,4}T|UTC|MSK|MES?Z|Z))?"
            + @"( ?(?<sign>[+-])(?<hours>[0-9]{1,2}):?(?<minutes>[0-9]{2})?(?![0-9])( [A-Z]{2,5}$)?)?",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Clock();

    [GeneratedRegex(
        @"(?<![0-9])((?<part>[0-9]{1,4})(?<mark>[-/.]) ?(?<part>[0-9]{1,2})\k<mark> ?(?<part>[0-9]{1,4})(?![0-9])"
            + @"|(?<part>[0-9]{4}) ?年 ?(?<part>[0-9]{1,2}) ?月 ?(?<part>[0-9]{1,2}) ?日)",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex DateInDigits();

    // All but the marks that part a date's fields.
    [GeneratedRegex(@"[0-9]+|[^0-9 ,./-]+")]
    private static partial Regex Token();
}
