using System.Buffers.Text;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace CounterfactualDensity.Data.Values;

/// <summary>What a cell's text says about the decimal mark.</summary>
internal enum NumberShape
{
    NotANumber,

    /// <summary>The same number under either mark: 12 or 1 234.</summary>
    Whole,

    /// <summary>A number only if the mark is a point: 1.5 or 1,234,567.</summary>
    Point,

    /// <summary>A number only if the mark is a comma: 1,5 or 1.234.567.</summary>
    Comma,

    /// <summary>1.234, which is two different numbers.</summary>
    EitherWithPoint,

    /// <summary>1,234, likewise.</summary>
    EitherWithComma,
    Infinite,
}

/// <summary>
/// Numbers in text. Plain digits with one mark take a fast path here; all else goes to <see cref="FormattedNumber"/>.
/// </summary>
internal static class NumberParser
{
    /// <summary>
    /// So many digits, and ten to that power, are exact in a double, so one division rounds correctly.
    /// </summary>
    public const int ExactDigits = 15;

    public static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>
    /// A number as a study file writes it, or null. Digits that a double cannot tell apart are not one.
    /// </summary>
    public static double? Typed(string text)
    {
        if (text.Length == 0 || (text.Length > ExactDigits && !text.Contains('.')))
            return null;
        if (text.Equals("inf", StringComparison.OrdinalIgnoreCase))
            return double.PositiveInfinity;
        if (text.Equals("-inf", StringComparison.OrdinalIgnoreCase))
            return double.NegativeInfinity;
        return
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && !double.IsNaN(value)
            ? value
            : null;
    }

    /// <param name="text">Trimmed, and not empty.</param>
    /// <param name="thousands">The one separator allowed, or <see cref="FormattedNumber.AnySeparator"/>.</param>
    /// <param name="unit">The currency or percent sign, or 0.</param>
    /// <param name="separator">The thousands separator, where the cell has one beyond doubt, or 0.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NumberShape Shape(ReadOnlySpan<byte> text, char thousands, out char unit, out char separator)
    {
        unit = separator = '\0';
        var start = text[0] == '-' ? 1 : 0;
        var mark = start;
        while (mark < text.Length && (uint)(text[mark] - '0') <= 9)
            mark++;
        if (mark > start && text.Length < 64)
        {
            if (mark == text.Length)
                return NumberShape.Whole;
            var end = mark + 1;
            while (end < text.Length && (uint)(text[end] - '0') <= 9)
                end++;
            if (end == text.Length && end > mark + 1 && text[mark] is (byte)'.' or (byte)',')
            {
                var mayGroup =
                    end - mark == 4
                    && mark - start <= 3
                    && text[start] != '0'
                    && (thousands == FormattedNumber.AnySeparator || thousands == text[mark]);
                if (text[mark] == '.')
                    return mayGroup ? NumberShape.EitherWithPoint : NumberShape.Point;
                return mayGroup ? NumberShape.EitherWithComma : NumberShape.Comma;
            }
        }

        return FormattedNumber.Shape(text, thousands, out unit, out separator);
    }

    /// <summary>The value under a decimal mark, or NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Value(ReadOnlySpan<byte> text, char decimalMark)
    {
        var start = text[0] == '-' ? 1 : 0;
        long digits = 0;
        var mark = -1;
        for (var index = start; index < text.Length; index++)
        {
            var digit = (uint)(text[index] - '0');
            if (digit <= 9)
                digits = digits * 10 + digit;
            else if (text[index] == decimalMark && mark < 0)
                mark = index;
            else
                return ValueSlowly(text, decimalMark);
        }

        var count = text.Length - start - (mark < 0 ? 0 : 1);
        if (count is 0 or > ExactDigits)
            return ValueSlowly(text, decimalMark);
        var signed = start == 1 ? -digits : digits;
        return mark < 0 ? signed : signed / PowersOfTen[text.Length - mark - 1];
    }

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Canonical(double value) => (value + 0.0).ToString(CultureInfo.InvariantCulture);

    public static bool IsNumber(string text) =>
        text.Length > 0
        && Shape(Encoding.UTF8.GetBytes(text), FormattedNumber.AnySeparator, out _, out _) != NumberShape.NotANumber;

    private static double ValueSlowly(ReadOnlySpan<byte> text, char decimalMark) =>
        decimalMark == '.' && Utf8Parser.TryParse(text, out double value, out var used) && used == text.Length
            ? value + 0.0
            : FormattedNumber.Parse(text, decimalMark, FormattedNumber.AnySeparator, out _, out _);
}
