using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Formats.Statistical;

namespace CounterfactualDensity.Data.Formats.Stata;

/// <summary>
/// The strL values, which follow the rows. A cell names its text by the variable and observation that first had it.
/// Texts are fetched from the file as they are needed.
/// </summary>
/// <param name="file">Not the one that the rows are read from, so that each keeps its position.</param>
internal sealed class StataLongTexts(BinaryFile file, StataHeader header, CellSink sink)
{
    /// <summary>Where the texts are in order, as Stata writes them, only one in this many is indexed.</summary>
    private const int OrderedStride = 16;
    private const int Binary = 129;
    private const int VariableBits = 24;

    private long[] _keys = [];
    private long[] _positions = [];
    private int _stride;
    private int _variableBytes;
    private byte[] _text = [];
    private long _next;

    /// <summary>Walks the texts from the file's position, and leaves it after the last.</summary>
    public void Scan(bool isWanted)
    {
        var start = file.Position;
        var count = 0L;
        var lastKey = -1L;
        _stride = OrderedStride;
        while (Next() is { } entry)
        {
            sink.Cancellation.ThrowIfCancellationRequested();
            if (entry.Key <= lastKey)
                _stride = 1;
            lastKey = entry.Key;
            count++;
            file.Skip(entry.Length);
        }

        if (!isWanted)
            return;
        var indexed = (count + _stride - 1) / _stride;
        sink.Hold(2 * sizeof(long) * indexed);
        _keys = new long[indexed];
        _positions = new long[indexed];
        file.Position = start;
        _variableBytes = VariableBytes();
        file.Position = _next = start;
        for (var index = 0L; index < count; index++)
        {
            var position = file.Position;
            var entry = Next() ?? throw BinaryFile.EndsEarly();
            if (index % _stride == 0)
            {
                _keys[index / _stride] = entry.Key;
                _positions[index / _stride] = position;
            }

            file.Skip(entry.Length);
        }

        Array.Sort(_keys, _positions);
    }

    public void Add(RawColumn column, ReadOnlySpan<byte> reference)
    {
        var key = Key(reference, _variableBytes);
        if (key == 0)
        {
            column.AddMissing();
            return;
        }

        var entry = Find(key);
        if (entry.Length > DataLimits.FieldBytes)
            throw sink.Fault(
                column,
                $"it is longer than {DataLimits.FieldBytes >> 20} MB, the limit. Leave the column out."
            );
        if (_text.Length < entry.Length)
            _text = new byte[2 * entry.Length];
        var text = _text.AsSpan(0, (int)entry.Length);
        file.Fill(text);
        _next = file.Position;
        if (entry.Type == Binary && StoredText.Unpadded(text).Contains((byte)0))
            throw sink.Fault(column, "it holds binary data and not text. Leave the column out.");
        sink.AddText(column, text);
    }

    private static long Key(long variable, long observation) => (observation << VariableBits) | variable;

    private long Key(ReadOnlySpan<byte> reference, int variableBytes) =>
        Key(
            variable: file.Order.Unsigned(reference, 0, variableBytes),
            observation: file.Order.Unsigned(reference, variableBytes, reference.Length - variableBytes)
        );

    /// <summary>
    /// How many of a cell's 8 bytes name the variable. Format 119 has 3, but haven writes it with the 2 of format 118.
    /// The cell that owns the first text tells which.
    /// </summary>
    private int VariableBytes()
    {
        if (header.Release < 119)
            return header.Release == 117 ? 4 : 2;
        if (Next() is not { } first)
            return 3;
        var (observation, variable) = Math.DivRem(first.Key, 1L << VariableBits);
        if (header.Variables.ElementAtOrDefault((int)variable - 1) is not { } owner)
            throw new InvalidDataException("A long text belongs to no column.");
        file.Position = header.FirstRow + (observation - 1) * header.RowBytes + owner.Offset;
        return Key(file.Bytes(8), variableBytes: 2) == first.Key ? 2 : 3;
    }

    /// <summary>Leaves the file at the entry's text.</summary>
    private GsoEntry Find(long key)
    {
        // Most often it is the one after the last.
        file.Position = _next;
        if (Next() is { } following && following.Key == key)
            return following;

        var found = Array.BinarySearch(_keys, key);
        var nearest = found >= 0 ? found : ~found - 1;
        if (nearest >= 0)
        {
            file.Position = _positions[nearest];
            for (var step = 0; step < _stride && Next() is { } entry; step++)
            {
                if (entry.Key == key)
                    return entry;
                file.Skip(entry.Length);
            }
        }

        throw new InvalidDataException("A cell refers to a long text that is not there.");
    }

    private GsoEntry? Next()
    {
        if (!file.Accept("GSO"u8))
            return null;
        var variable = file.Unsigned(4);
        var observation = file.Unsigned(header.Release == 117 ? 4 : 8);
        var type = (int)file.Unsigned(1);
        return new GsoEntry(Key(variable, observation), type, Length: file.Unsigned(4));
    }

    private readonly record struct GsoEntry(long Key, int Type, long Length);
}
