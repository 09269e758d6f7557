using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Unicode;
using CounterfactualDensity.Data.Cells;
using ParquetSharp;

namespace CounterfactualDensity.Data.Formats;

/// <summary>
/// Reads a row group's column in batches. It takes the values as they are stored, since the library's own conversions
/// fail on long decimals and distant dates.
/// </summary>
internal sealed class ParquetColumn(ExpansionLimit expansion, CancellationToken cancellation)
{
    /// <summary>Small, because the library spells out a whole batch of texts that share their prefixes.</summary>
    private const int BatchRows = 256;

    private readonly short[] _levels = new short[BatchRows];
    private byte[] _bytes = new byte[256];

    public static InputException Unreadable(string file, RawColumn column) =>
        new(
            $"{file}, column {Names.Quote(column.Name)}: it holds lists, "
                + "structures or another type that is not a number, date or text. Convert it, or leave it out."
        );

    public void Copy(ColumnReader reader, int rows, ParquetCells cells, string file)
    {
        switch (reader)
        {
            case ColumnReader<bool> truths:
                Copy(truths, rows, cells, cells.Column.AddTruth);
                break;
            case ColumnReader<int> wholes:
                Copy(wholes, rows, cells, cells.AddInt32);
                break;
            // See ParquetWideDeltas.
            case ColumnReader<long> widened when cells.Field.Stored == PhysicalType.Int32:
                Copy(widened, rows, cells, value => cells.AddInt32(unchecked((int)value)));
                break;
            case ColumnReader<long> wholes:
                Copy(wholes, rows, cells, cells.AddInt64);
                break;
            case ColumnReader<Int96> moments:
                Copy(moments, rows, cells, cells.AddInt96);
                break;
            case ColumnReader<float> numbers:
                Copy(numbers, rows, cells, cells.AddFloat);
                break;
            case ColumnReader<double> numbers:
                Copy(numbers, rows, cells, cells.Column.AddNumber);
                break;
            case ColumnReader<ByteArray> texts:
                Copy(texts, rows, cells, value => cells.AddBytes(Fetch(value.Pointer, value.Length)));
                break;
            case ColumnReader<FixedLenByteArray> texts:
                Copy(texts, rows, cells, value => AddFixed(Fetch(value.Pointer, cells.Field.Bytes), cells, file));
                break;
            default:
                throw Unreadable(file, cells.Column);
        }
    }

    private static void AddFixed(ReadOnlySpan<byte> bytes, ParquetCells cells, string file)
    {
        var mustBeText = cells.Field.Kind == ParquetKind.FixedBytes;
        if (mustBeText && (!Utf8.IsValid(bytes) || bytes.ContainsAnyInRange((byte)0, (byte)0x1F)))
            throw Unreadable(file, cells.Column);
        cells.AddBytes(bytes);
    }

    /// <summary>The values come without gaps, and a row has one where its definition level is 1.</summary>
    private void Copy<T>(ColumnReader<T> reader, int rows, ParquetCells cells, Action<T> add)
        where T : unmanaged
    {
        var values = new T[BatchRows];
        if (!cells.Field.IsOptional)
            Array.Fill(_levels, (short)1);
        while (rows > 0)
        {
            cancellation.ThrowIfCancellationRequested();
            var asked = Math.Min(rows, BatchRows);
            var count = reader.ReadBatch(asked, cells.Field.IsOptional ? _levels : null, null, values, out var present);
            if (count <= 0 || count > asked)
                throw new InvalidDataException("A column has fewer values than its rows need.");
            var levels = _levels.AsSpan(0, (int)count);
            if (levels.Count((short)1) != present || levels.ContainsAnyExcept((short)0, (short)1))
                throw new InvalidDataException("A column's values do not match its definition levels.");
            // Each text counts against the limit on expansion, also if it repeats.
            var isNumber = typeof(T) != typeof(ByteArray) && typeof(T) != typeof(FixedLenByteArray);
            if (isNumber && present == count)
                AddRuns(values.AsSpan(0, levels.Length), cells.Column, add);
            else
                AddEach(levels, values, cells.Column, add);
            rows -= levels.Length;
        }
    }

    private static void AddEach<T>(ReadOnlySpan<short> levels, T[] values, RawColumn column, Action<T> add)
    {
        var next = 0;
        foreach (var level in levels)
        {
            if (level == 1)
                add(values[next++]);
            else
                column.AddMissing();
        }
    }

    /// <summary>Converts equal neighbours once.</summary>
    private static void AddRuns<T>(ReadOnlySpan<T> values, RawColumn column, Action<T> add)
        where T : unmanaged
    {
        while (!values.IsEmpty)
        {
            var bytes = MemoryMarshal.AsBytes(values);
            var size = Unsafe.SizeOf<T>();
            var repeats = bytes.CommonPrefixLength(bytes[size..]) / size;
            add(values[0]);
            column.RepeatLast(repeats);
            values = values[(1 + repeats)..];
        }
    }

    /// <summary>Copies a value out of the library's memory, where it stays only until the next batch.</summary>
    private ReadOnlySpan<byte> Fetch(IntPtr address, int length)
    {
        if (length is < 0 or > DataLimits.ResidentBytes)
            throw new InvalidDataException("A value is longer than its column.");
        if (length == 0)
            return [];

        // A dictionary stores a long text once for any number of rows, but the temporary file holds it for each.
        expansion.Add(0, length);
        if (length > _bytes.Length)
            _bytes = new byte[length];
        Marshal.Copy(address, _bytes, 0, length);
        return _bytes.AsSpan(0, length);
    }
}
