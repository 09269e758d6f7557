using System.Buffers;
using System.Text;

namespace CounterfactualDensity.Data.Values;

/// <summary>A number that may be a detection limit and may have a unit: 70 kg, &lt;0.5 or &gt;= 90 mL/min.</summary>
internal readonly ref struct MeasurementText
{
    private const int LongestUnit = 24;
    private static readonly SearchValues<byte> NumberParts = SearchValues.Create("0123456789.,+-' "u8);

    public MeasurementText(ReadOnlySpan<byte> text)
    {
        Side = SideOf(text);
        if (Side != 0)
            text = CellText.Trim(text[(text[0] < 0x80 ? 1 : "≤"u8.Length)..].TrimStart((byte)'='));

        Number = text;
        if (text.IsEmpty || IsNumber(text))
        {
            IsValid = !text.IsEmpty;
            return;
        }

        var end = text.IndexOfAnyExcept(NumberParts);
        if (end <= 0)
            return;
        Number = CellText.Trim(text[..end]);
        Unit = CellText.Trim(text[end..]);
        IsValid =
            !Number.IsEmpty && IsNumber(Number) && IsUnit(Unit, isSpaced: Number.Length + Unit.Length < text.Length);
    }

    public bool IsValid { get; }

    /// <summary>-1 for a value below the number, 1 for one above it, and 0 for the number itself.</summary>
    public int Side { get; }

    public ReadOnlySpan<byte> Number { get; }

    public ReadOnlySpan<byte> Unit { get; }

    public static int SideOf(ReadOnlySpan<byte> text) =>
        text.StartsWith("<"u8) || text.StartsWith("≤"u8) ? -1
        : text.StartsWith(">"u8) || text.StartsWith("≥"u8) ? 1
        : 0;

    private static bool IsNumber(ReadOnlySpan<byte> text) =>
        NumberParser.Shape(text, FormattedNumber.AnySeparator, out _, out _) != NumberShape.NotANumber;

    // The a of 3a is part of a code.
    private static bool IsUnit(ReadOnlySpan<byte> unit, bool isSpaced)
    {
        var isLoneLetter = !isSpaced && unit.Length == 1 && !"ghlms"u8.Contains(unit[0]);
        if (unit.Length is 0 or > LongestUnit || isLoneLetter)
            return false;
        Rune.DecodeFromUtf8(unit, out var first, out _);
        return Rune.IsLetter(first) || first.Value is '°' or '/';
    }
}
