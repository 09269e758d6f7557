using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text;
using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Text;

/// <summary>
/// Splits one row of a text table into fields, without copying. It is ours because CSV libraries neither split on runs
/// of spaces nor tell a quote that opens a field from one inside it (5'11"), and they decode before the encoding can be
/// known.
/// </summary>
/// <param name="delimiter">A space stands for any run of spaces and tabs.</param>
internal sealed class Record(byte delimiter)
{
    private const byte Quote = (byte)'"';

    private byte[] _bytes = [];
    private int[] _starts = new int[64];
    private int[] _ends = new int[64];

    /// <summary>Counting stops just past the limit on columns.</summary>
    public int Count { get; private set; }

    /// <summary>The line breaks inside quoted fields.</summary>
    public int InnerLines { get; private set; }

    public bool StartsQuoted { get; private set; }

    /// <summary>What is wrong with the quoting, if anything. It may not matter, as in a title.</summary>
    public string? Fault { get; private set; }

    /// <summary>Whether the last split stopped inside a quoted field.</summary>
    public bool IsInQuotes { get; private set; }

    public bool IsBlank => !HasValueFrom(0);

    public ReadOnlySpan<byte> this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            _ends[index] >= 0
                ? new ReadOnlySpan<byte>(_bytes, _starts[index], _ends[index] - _starts[index])
                : Unescaped(index);
    }

    /// <summary>Adds its field to each column.</summary>
    /// <param name="offset">The field of the first column.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyTo(RawColumn[] columns, int offset)
    {
        var bytes = _bytes;
        var starts = _starts;
        var ends = _ends;
        foreach (var column in columns)
        {
            var index = column.Index + offset;
            if (ends[index] >= 0)
                column.AddText(bytes, starts[index], ends[index] - starts[index]);
            else
                column.AddText(Unescaped(index));
        }
    }

    /// <summary>As <see cref="CopyTo"/>, for a row that is not UTF-8.</summary>
    public void RecodeTo(RawColumn[] columns, int offset)
    {
        foreach (var column in columns)
            column.AddText(Encoding.UTF8.GetBytes(TextEncodings.DecodeUnmarked(this[column.Index + offset])));
    }

    /// <summary>Whether any field from this one on is not blank.</summary>
    public bool HasValueFrom(int first)
    {
        for (var index = first; index < Count; index++)
        {
            if (!CellText.Trim(this[index]).IsEmpty)
                return true;
        }

        return false;
    }

    /// <summary>
    /// Splits the row at <paramref name="position"/> and returns where the next starts, or -1 if more bytes are needed.
    /// </summary>
    /// <param name="isFinal">Whether the text ends at <paramref name="end"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Split(byte[] bytes, int position, int end, bool isFinal)
    {
        _bytes = bytes;
        Count = InnerLines = 0;
        StartsQuoted = IsInQuotes = false;
        Fault = null;
        var text = new ReadOnlySpan<byte>(bytes, 0, end);
        var separator = delimiter;
        var alternative = separator == ' ' ? (byte)'\t' : separator;
        while (true)
        {
            if (Vector128.IsHardwareAccelerated && separator != ' ')
                position = AddBareFields(text, position, separator);
            while (position < text.Length && (text[position] == ' ' || (text[position] == '\t' && separator == ' ')))
                position++;
            var start = position;
            if (position < text.Length && text[position] == Quote)
            {
                position = AddQuoted(text, position);
            }
            else
            {
                position = EndOfUnquoted(text, position, separator, alternative);
                if (position > start || separator != ' ')
                    Add(start, position);
            }

            if (position == text.Length)
                return isFinal ? position : -1;
            var stop = text[position++];
            if (stop == '\n')
                return position;
            if (stop != '\r')
                continue;
            if (position == text.Length)
                return isFinal ? position : -1;
            return text[position] == '\n' ? position + 1 : position;
        }
    }

    /// <summary>
    /// Adds the fields that end before the next quote, space or line break, from a mask of their delimiters, and
    /// returns where the next starts.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int AddBareFields(ReadOnlySpan<byte> text, int start, byte separator)
    {
        const int Step = ByteMasks.Bytes;
        var starts = _starts;
        var ends = _ends;
        var count = Count;
        for (var position = start; position <= text.Length - Step && count <= starts.Length - Step; position += Step)
        {
            var block = new ByteMasks(text, position);
            var delimiters = block.Of(separator);
            var stops = block.UpTo(Quote) & ~delimiters;
            for (delimiters = ByteMasks.Before(delimiters, stops); delimiters != 0; delimiters &= delimiters - 1)
            {
                var end = position + BitOperations.TrailingZeroCount(delimiters);
                starts[count] = start;
                ends[count++] = end;
                start = end + 1;
            }

            if (stops != 0)
                break;
        }

        Count = count;
        return start;
    }

    /// <summary>
    /// Most fields end within one vector, which spares a branch that their varying lengths would mispredict.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int EndOfUnquoted(ReadOnlySpan<byte> text, int position, byte separator, byte alternative)
    {
        for (
            ;
            Vector128.IsHardwareAccelerated && position <= text.Length - Vector128<byte>.Count;
            position += Vector128<byte>.Count
        )
        {
            var block = Vector128.Create(text[position..]);
            var ends =
                Vector128.Equals(block, Vector128.Create(separator))
                | Vector128.Equals(block, Vector128.Create(alternative))
                | Vector128.Equals(block, Vector128.Create((byte)'\n'))
                | Vector128.Equals(block, Vector128.Create((byte)'\r'));
            if (ends.ExtractMostSignificantBits() is not 0 and var bits)
                return position + BitOperations.TrailingZeroCount(bits);
        }

        while (
            position < text.Length
            && text[position] != separator
            && text[position] != alternative
            && text[position] is not ((byte)'\n' or (byte)'\r')
        )
            position++;
        return position;
    }

    /// <summary>
    /// Adds the field whose opening quote is at <paramref name="position"/>, and returns the place of the byte that
    /// ends it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int AddQuoted(ReadOnlySpan<byte> text, int position)
    {
        StartsQuoted |= Count == 0;
        var start = ++position;
        var hasEscapes = false;
        var usesBackslash = false;
        for (; position < text.Length; position++)
        {
            var next = text[position];
            if (next == '\r' || (next == '\n' && text[position - 1] != '\r'))
                InnerLines++;
            if (next != Quote)
                continue;

            // R's write.table escapes a quote with a backslash, but "C:\" ends in one.
            var isDoubled = position + 1 < text.Length && text[position + 1] == Quote;
            if (
                text[position - 1] == '\\'
                && (usesBackslash || (isDoubled ? delimiter == ' ' : !EndsField(text, position + 1)))
            )
                usesBackslash = true;
            else if (isDoubled)
                position++;
            else
                break;
            hasEscapes = true;
        }

        Add(start, hasEscapes ? ~position : position);
        if (position == text.Length)
        {
            IsInQuotes = true;
            Fault ??= "a quote opens in this row and never closes. Close it, or check that the file is complete.";
            return position;
        }

        for (position++; !EndsField(text, position); position++)
        {
            if (text[position] != ' ')
                Fault ??=
                    "a quoted field in this row is not closed, or has text after its closing quote. "
                    + "Close it, and write a quote inside a field twice.";
        }

        return position;
    }

    private bool EndsField(ReadOnlySpan<byte> text, int position) =>
        position == text.Length
        || text[position] == delimiter
        || text[position] is (byte)'\n' or (byte)'\r'
        || (text[position] == '\t' && delimiter == ' ');

    /// <param name="end">Complemented if the field holds escaped quotes.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int start, int end)
    {
        if (Count == _starts.Length && !Grow())
            return;
        _starts[Count] = start;
        _ends[Count++] = end;
    }

    private bool Grow()
    {
        if (Count > DataLimits.Columns)
            return false;
        Array.Resize(ref _starts, 2 * Count);
        Array.Resize(ref _ends, 2 * Count);
        return true;
    }

    private ReadOnlySpan<byte> Unescaped(int index)
    {
        var field = _bytes.AsSpan(_starts[index], ~_ends[index] - _starts[index]);
        var plain = new byte[field.Length];
        var used = 0;
        for (var position = 0; position < field.Length; position++)
        {
            // Quotes in a run are doubled unless the run is odd, when a backslash escapes its first.
            var isEscape =
                field[position] == Quote || (field[position] == '\\' && QuotesAt(field[(position + 1)..]) % 2 == 1);
            if (isEscape && position + 1 < field.Length && field[position + 1] == Quote)
                position++;
            plain[used++] = field[position];
        }

        return plain.AsSpan(0, used);
    }

    private static int QuotesAt(ReadOnlySpan<byte> text) => text.Length - text.TrimStart(Quote).Length;
}
