using System.Buffers;
using System.Globalization;
using System.Text.Unicode;

namespace CounterfactualDensity.Data.Values;

/// <summary>Numbers as spreadsheets show them: 1.234,5 or 1 234 or $1,234.50 or (12) or 12% or 1,5E-03.</summary>
internal static class FormattedNumber
{
    public const char AnySeparator = '*';

    private const int Longest = 400;

    /// <summary>
    /// The separator that a <c>thousands</c> setting names. For none it is a character that no number holds.
    /// </summary>
    public static char Separator(string? setting) =>
        setting switch
        {
            null => AnySeparator,
            "comma" => ',',
            "point" => '.',
            "space" => ' ',
            "apostrophe" => '\'',
            _ => '!',
        };

    public static string? NameOf(char mark) =>
        mark switch
        {
            ',' => "comma",
            '.' => "point",
            ' ' => "space",
            '\'' => "apostrophe",
            _ => null,
        };

    public static NumberShape Shape(ReadOnlySpan<byte> text, char thousands, out char unit, out char separator)
    {
        var withPoint = Parse(text, '.', thousands, out unit, out separator);
        if (double.IsInfinity(withPoint))
            return NumberShape.Infinite;
        if (!text.ContainsAny((byte)'.', (byte)','))
            return double.IsNaN(withPoint) ? NumberShape.NotANumber : NumberShape.Whole;

        var withComma = Parse(text, ',', thousands, out var commaUnit, out var commaSeparator);
        if (double.IsNaN(withComma))
            return double.IsNaN(withPoint) ? NumberShape.NotANumber : NumberShape.Point;
        unit = commaUnit;
        separator = double.IsNaN(withPoint) ? commaSeparator : '\0';
        if (double.IsNaN(withPoint))
            return double.IsInfinity(withComma) ? NumberShape.Infinite : NumberShape.Comma;
        return text.Contains((byte)'.') ? NumberShape.EitherWithPoint : NumberShape.EitherWithComma;
    }

    /// <summary>
    /// NaN if the text is no number under these marks. A percentage is its fraction, as a spreadsheet stores it.
    /// </summary>
    public static double Parse(
        ReadOnlySpan<byte> bytes,
        char decimalMark,
        char thousands,
        out char unit,
        out char separator
    )
    {
        unit = separator = '\0';
        if (bytes.Length > Longest)
            return double.NaN;
        Span<char> characters = stackalloc char[bytes.Length];
        if (Utf8.ToUtf16(bytes, characters, out _, out var length) != OperationStatus.Done)
            return double.NaN;
        var text = StripSignAndUnit(characters[..length], out var sign, out unit);
        if (text.IsEmpty)
            return double.NaN;
        if (!char.IsAsciiDigit(text[0]) && text[0] != decimalMark)
            return IsInfinity(text) ? sign * double.PositiveInfinity : double.NaN;

        Span<char> plain = stackalloc char[text.Length + 3];
        var used = CopyWholePart(ref text, plain, decimalMark, out separator);
        if (used < 0 || (separator != '\0' && thousands != AnySeparator && separator != thousands))
            return double.NaN;
        foreach (var character in text)
        {
            if (character is '.' or ',' && character != decimalMark)
                return double.NaN;
            plain[used++] = character == decimalMark ? '.' : character;
        }

        // Moving the exponent rounds once, where dividing by 100 would round twice.
        if (unit == '%' && "e-2".TryCopyTo(plain[used..]))
            used += 3;
        const NumberStyles Plain = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        return double.TryParse(plain[..used], Plain, CultureInfo.InvariantCulture, out var value)
            ? sign * value + 0.0
            : double.NaN;
    }

    private static ReadOnlySpan<char> StripSignAndUnit(ReadOnlySpan<char> text, out int sign, out char unit)
    {
        sign = 0;
        unit = '\0';
        while (!text.IsEmpty)
        {
            if (sign == 0 && text[0] is '-' or '\u2212' or '\u2013' or '+')
            {
                sign = text[0] == '+' ? 1 : -1;
                text = text[1..];
            }
            else if (sign == 0 && text is ['(', .. var inner, ')'])
            {
                sign = -1;
                text = inner;
            }
            else if (unit == '\0' && IsCurrency(text[0]))
            {
                unit = text[0];
                text = text[1..].TrimStart();
            }
            else if (unit == '\0' && (text[^1] == '%' || IsCurrency(text[^1])))
            {
                unit = text[^1];
                text = text[..^1].TrimEnd();
            }
            else
            {
                break;
            }
        }

        if (sign == 0)
            sign = 1;
        return text;
    }

    /// <summary>
    /// Copies the digits before the decimal mark and returns their count, or -1 if they are not grouped as thousands or
    /// lakhs are.
    /// </summary>
    private static int CopyWholePart(
        ref ReadOnlySpan<char> text,
        scoped Span<char> digits,
        char decimalMark,
        out char separator
    )
    {
        separator = '\0';
        var used = 0;
        var group = 0;
        var index = 0;
        for (; index < text.Length; index++)
        {
            var character = text[index] switch
            {
                '\u00A0' or '\u202F' or '\u2009' => ' ',
                '\u2019' => '\'',
                var other => other,
            };
            if (char.IsAsciiDigit(character))
            {
                digits[used++] = character;
                group++;
                continue;
            }

            if (character == decimalMark || character is not ('.' or ',' or ' ' or '\''))
                break;
            var isGroup =
                separator == '\0'
                    ? group is >= 1 and <= 3 && digits[0] != '0'
                    : character == separator && (group == 3 || (group == 2 && character == ','));
            if (!isGroup)
                return -1;
            separator = character;
            group = 0;
        }

        text = text[index..];
        return separator != '\0' && (group != 3 || text.ContainsAny('e', 'E')) ? -1 : used;
    }

    private static bool IsCurrency(char character) =>
        char.GetUnicodeCategory(character) == UnicodeCategory.CurrencySymbol;

    private static bool IsInfinity(ReadOnlySpan<char> text) =>
        text.Equals("inf", StringComparison.OrdinalIgnoreCase)
        || text.Equals("infinity", StringComparison.OrdinalIgnoreCase)
        || text is "\u221E";
}
