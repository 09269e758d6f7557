using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;

namespace CounterfactualDensity.Data.Values;

/// <summary>The text of one cell, in UTF-8.</summary>
internal static class CellText
{
    /// <summary>
    /// Drops surrounding white space of any kind, and the ="..." that keeps a spreadsheet from reformatting a code.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> text) =>
        text.IsEmpty || ((sbyte)text[0] > ' ' && (sbyte)text[^1] > '"') ? text : TrimSlowly(text);

    /// <summary>1 for true and 0 for false, in any case; otherwise null.</summary>
    public static int? Truth(ReadOnlySpan<byte> text) =>
        Ascii.EqualsIgnoreCase(text, "true"u8) ? 1
        : Ascii.EqualsIgnoreCase(text, "false"u8) ? 0
        : null;

    private static ReadOnlySpan<byte> TrimSlowly(ReadOnlySpan<byte> text)
    {
        while (Rune.DecodeFromUtf8(text, out var first, out var length) == OperationStatus.Done && IsBlank(first))
            text = text[length..];
        while (Rune.DecodeLastFromUtf8(text, out var last, out var length) == OperationStatus.Done && IsBlank(last))
            text = text[..^length];
        return text is [(byte)'=', (byte)'"', .. var inner, (byte)'"'] ? inner : text;
    }

    /// <summary>
    /// White space, a zero-width space, a stray byte-order mark, or the mark with which DOS ended a file.
    /// </summary>
    private static bool IsBlank(Rune rune) => Rune.IsWhiteSpace(rune) || rune.Value is 0x200B or 0xFEFF or 0x1A;
}
