using System.Text;
using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Text;

/// <summary>Moves a window over a text file, a row at a time, and counts its lines.</summary>
internal sealed class RecordReader
{
    private const int WindowBytes = 1 << 20;

    private readonly TextInput _input;
    private readonly int _threads;
    private readonly CancellationToken _cancellation;
    private byte[] _window = GC.AllocateUninitializedArray<byte>(WindowBytes);
    private int _start;
    private int _position;
    private int _end;
    private bool _isFinal;
    private long _windowOffset;
    private long _nextLine = 1;

    public RecordReader(TextInput input, int threads, CancellationToken cancellation)
    {
        _input = input;
        _threads = threads;
        _cancellation = cancellation;
        Refill();
    }

    /// <summary>The line on which the current row starts.</summary>
    public long Line { get; private set; } = 1;

    /// <summary>The current row as it stands in the file.</summary>
    public ReadOnlySpan<byte> Bytes => _window.AsSpan(_start, _position - _start);

    private ReadOnlySpan<byte> Ahead => _window.AsSpan(_position, _end - _position);

    /// <summary>Whether nothing is left to read, and no fault is the reason.</summary>
    public bool IsAtEnd => _isFinal && Ahead.IsEmpty && _input.Fault is null;

    /// <summary>How many bytes have been passed.</summary>
    public long Offset => _windowOffset + _position;

    /// <summary>The line on which the next row starts.</summary>
    public long NextLine => _nextLine;

    /// <summary>
    /// The text that is at hand from the next row on, once a file that is not compressed has filled a wide window. It
    /// may end within a row.
    /// </summary>
    public ArraySegment<byte> ReadAhead(int bytes)
    {
        if (!_isFinal && _input.KnownBytesLeft > 0 && Ahead.Length < bytes / 2)
            Refill((int)Math.Min(Math.Min(bytes, DataLimits.RowBytes), Ahead.Length + _input.KnownBytesLeft + 1));
        return new ArraySegment<byte>(_window, _position, _end - _position);
    }

    /// <summary>Passes whole rows of what <see cref="ReadAhead"/> gave.</summary>
    public void Pass(int bytes, int lines)
    {
        _position += bytes;
        _nextLine += lines;
    }

    public bool Holds(byte character) => Ahead.Contains(character);

    public InputException Fault(string problem) =>
        new(FormattableString.Invariant($"{_input.Name}, line {Line}: {problem}"));

    public bool Read(Record record)
    {
        Line = _nextLine;
        while (true)
        {
            var isComplete = _isFinal && _input.Fault is null;
            if (isComplete && _position == _end)
                return false;
            var next = record.Split(_window, _position, _end, isComplete);
            if (next >= 0)
            {
                _start = _position;
                _position = next;
                _nextLine += 1 + record.InnerLines;
                return true;
            }

            DataLimits.CheckColumns(record.Count, _input.Name);
            if (_isFinal)
                throw Fault(_input.Fault!);
            if (_end - _position >= DataLimits.RowBytes)
            {
                var advice = record.IsInQuotes
                    ? "A quote opens in it and does not close: close it."
                    : "Check that the file is a table.";
                throw Fault($"this row is longer than {DataLimits.RowBytes >> 20} MB, which is the limit. {advice}");
            }

            Refill();
        }
    }

    /// <summary>Passes over lines without regard to quotes, which mean nothing in a title.</summary>
    public void SkipTo(long line)
    {
        while (_nextLine < line && !(_isFinal && Ahead.IsEmpty))
        {
            var stop = Ahead.IndexOfAny((byte)'\n', (byte)'\r');
            if (!_isFinal && (stop < 0 || stop == Ahead.Length - 1))
            {
                _position += stop < 0 ? Ahead.Length : stop;
                Refill();
                continue;
            }

            _position += stop < 0 ? Ahead.Length : stop + (Ahead[stop..].StartsWith("\r\n"u8) ? 2 : 1);
            _nextLine++;
        }

        if (!_isFinal && _position > 0)
            Refill();
    }

    /// <summary>Passes over Excel's first line, sep=; and returns its delimiter.</summary>
    public byte? SkipSeparatorLine()
    {
        var line = Ahead[..Math.Max(0, Ahead.IndexOfAny((byte)'\n', (byte)'\r'))].TrimStart((byte)'"');
        if (line.Length < 5 || !Ascii.EqualsIgnoreCase(line[..4], "sep="u8) || line[5..].Trim(" \t\",;|"u8).Length > 0)
            return null;
        var delimiter = line[4];
        SkipTo(2);
        return delimiter;
    }

    /// <summary>The first rows that are not blank, without moving on.</summary>
    public List<HeadRow> Peek(byte delimiter)
    {
        var rows = new List<HeadRow>();
        var record = new Record(delimiter);
        var line = _nextLine;
        for (var position = _position; position < _end && rows.Count < HeadRow.Sampled; line += 1 + record.InnerLines)
        {
            var start = position;
            position = record.Split(_window, start, _end, _isFinal);

            // A stray quote in a title must not swallow the header below it.
            if (record is { Fault: not null, InnerLines: > 0 } && (position >= 0 || rows.Count == 0))
            {
                position = start + _window.AsSpan(start, _end - start).IndexOfAny((byte)'\n', (byte)'\r');
                record.Split(_window, start, position, isFinal: true);
                position += _window.AsSpan(position, _end - position).StartsWith("\r\n"u8) ? 2 : 1;
            }

            if (position < 0)
                break;
            if (record.IsBlank)
                continue;
            var cells = new string[record.Count];
            for (var index = 0; index < cells.Length; index++)
                cells[index] = TextEncodings.DecodeUnmarked(CellText.Trim(record[index])).Trim();
            rows.Add(new HeadRow(line, cells, record.StartsQuoted, record.Fault is not null));
        }

        return rows;
    }

    private void Refill(int leastBytes = 0)
    {
        _cancellation.ThrowIfCancellationRequested();
        var kept = Ahead;
        if (kept.Length == _window.Length && _position == 0 && _end > 0)
            _window = new byte[Math.Min(2 * _window.Length, DataLimits.RowBytes)];
        if (_window.Length < leastBytes)
            _window = GC.AllocateUninitializedArray<byte>(leastBytes);
        kept.CopyTo(_window);
        _windowOffset += _position;
        _start = _position = 0;
        _end = kept.Length + _input.Fill(_window.AsMemory(kept.Length), _threads);
        _isFinal = _end < _window.Length;
    }
}
