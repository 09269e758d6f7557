using System.Numerics;
using System.Runtime.CompilerServices;

namespace CounterfactualDensity.Data.Text;

/// <summary>
/// Splits a row by comparing it with the row before, and finds only the fields that differ. Among thousands of codes
/// that are mostly 0, or mostly blank, the others are passed a vector at a time. It declines any row that is not
/// simple, which <see cref="Record"/> then splits.
/// </summary>
internal sealed class RowChanges(RowForm form)
{
    public const int Declined = -1;

    private const byte Quote = (byte)'"';

    // With more changes than this, splitting every field is quicker.
    private readonly Change[] _changes = new Change[form.Width / 3];
    private int _count;

    /// <summary>Those of the last row that was not declined.</summary>
    public ReadOnlySpan<Change> Changes => _changes.AsSpan(0, _count);

    /// <summary>Returns where the next row starts. The row has the form, is not blank, and is one line.</summary>
    /// <param name="before">Where a row that has the form starts.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Split(ReadOnlySpan<byte> text, int before, int start)
    {
        _count = 0;
        var delimiter = form.Delimiter;
        if (delimiter == ' ')
            return Declined;
        var position = start;
        for (var field = 0; ; field++)
        {
            var same = SameBytes(text, before, position, delimiter, ref field);
            before += same;
            position += same;
            var endBefore = EndOfField(text, before, delimiter);
            var end = EndOfField(text, position, delimiter);
            if (end == Declined || endBefore == Declined || (text[end] == delimiter) != (text[endBefore] == delimiter))
                return Declined;
            var mayBeSame = end - position == endBefore - before && text[position] == text[before];
            if (!mayBeSame || !text[position..end].SequenceEqual(text[before..endBefore]))
            {
                if (_count == _changes.Length || field >= form.Named)
                    return Declined;
                var quotes = text[position] == Quote ? 1 : 0;
                _changes[_count++] = new Change(field, position + quotes, end - position - 2 * quotes);
            }

            if (text[end] != delimiter)
                return HasValue(text[start..end], delimiter) ? StartOfNextRow(text, end) : Declined;
            before = endBefore + 1;
            position = end + 1;
        }
    }

    /// <summary>The length of the whole fields that both rows go on with, up to a quote or a line break.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SameBytes(ReadOnlySpan<byte> text, int before, int position, byte delimiter, ref int field)
    {
        var same = 0;
        for (var passed = 0; position + passed <= text.Length - ByteMasks.Bytes; passed += ByteMasks.Bytes)
        {
            var block = new ByteMasks(text, position + passed);
            var stops =
                block.Unlike(new ByteMasks(text, before + passed))
                | block.Of(Quote)
                | block.Of((byte)'\n')
                | block.Of((byte)'\r');
            var delimiters = ByteMasks.Before(block.Of(delimiter), stops);
            field += BitOperations.PopCount(delimiters);
            if (delimiters != 0)
                same = passed + ByteMasks.Bytes - BitOperations.LeadingZeroCount(delimiters);
            if (stops != 0)
                break;
        }

        return same;
    }

    /// <summary>
    /// The place of the byte that ends a field which has no quote, or one at each end and nothing to unescape.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int EndOfField(ReadOnlySpan<byte> text, int position, byte delimiter)
    {
        if (position < text.Length && text[position] == Quote)
            return EndOfQuoted(text, position + 1, delimiter);
        for (; position < text.Length && text[position] != Quote; position++)
        {
            if (EndsField(text[position], delimiter))
                return position;
        }

        return Declined;
    }

    private static int EndOfQuoted(ReadOnlySpan<byte> text, int position, byte delimiter)
    {
        while (position < text.Length && text[position] is not (Quote or (byte)'\\' or (byte)'\n' or (byte)'\r'))
            position++;
        var isClosed = position + 1 < text.Length && text[position] == Quote;
        return isClosed && EndsField(text[position + 1], delimiter) ? position + 1 : Declined;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool EndsField(byte next, byte delimiter) => next == delimiter || next is (byte)'\n' or (byte)'\r';

    /// <summary>Whether a byte is sure to outlast the trimming of its cell.</summary>
    private static bool HasValue(ReadOnlySpan<byte> row, byte delimiter)
    {
        foreach (var next in row)
        {
            if ((sbyte)next > Quote && next != delimiter && next != '=')
                return true;
        }

        return false;
    }

    private static int StartOfNextRow(ReadOnlySpan<byte> text, int end) =>
        text[end] == '\n' ? end + 1
        : end + 1 == text.Length ? Declined
        : text[end + 1] == '\n' ? end + 2
        : end + 1;

    /// <summary>A field by its number, and its text without quotes.</summary>
    internal readonly record struct Change(int Field, int Start, int Length);
}
