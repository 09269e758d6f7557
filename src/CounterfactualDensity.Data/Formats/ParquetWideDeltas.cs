using ParquetSharp;

namespace CounterfactualDensity.Data.Formats;

/// <summary>
/// DuckDB takes the differences of 32-bit integers in 64 bits, and the library refuses any that need more than 32. The
/// delta encoding is the same at both widths, so such a column is given to it again as a file of 64-bit integers, whose
/// low halves are the values.
/// </summary>
internal static class ParquetWideDeltas
{
    private const int Int64Code = 2;
    private const int DeltaCode = 5;

    private static ReadOnlySpan<byte> Mark => "PAR1"u8;

    public static bool MayBeIn(ColumnChunkMetaData chunk, FileMetaData file) =>
        chunk.Type == PhysicalType.Int32
        && chunk.Encodings.Distinct().Where(encoding => encoding != Encoding.Rle).ToList()
            is [Encoding.DeltaBinaryPacked]
        && file.CreatedBy.StartsWith("DuckDB", StringComparison.Ordinal);

    /// <summary>A Parquet file of the chunk's pages, as they are, and a footer that calls them 64-bit.</summary>
    public static MemoryStream AsInt64(Stream file, ChunkPlace place, ColumnChunkMetaData chunk, bool isOptional)
    {
        var length = chunk.TotalCompressedSize;
        if (length is < 0 or > DataLimits.ResidentBytes || place.Offset > file.Length - length)
            throw new InvalidDataException("A column lies outside its file.");
        var footer = Footer(chunk, place.Codec, isOptional);
        byte[] tail = [.. footer, .. BitConverter.GetBytes(footer.Length), .. Mark];
        var bytes = new byte[Mark.Length + length + tail.Length];
        Mark.CopyTo(bytes);
        file.Position = place.Offset;
        file.ReadExactly(bytes, Mark.Length, (int)length);
        tail.CopyTo(bytes, Mark.Length + length);
        return new MemoryStream(bytes);
    }

    /// <summary>The fields that parquet.thrift requires, by their numbers there.</summary>
    private static byte[] Footer(ColumnChunkMetaData chunk, long codec, bool isOptional)
    {
        var name = new Value(ThriftType.Binary, [1, (byte)'x']);
        var rows = Long(chunk.NumValues);
        var size = Long(chunk.TotalUncompressedSize);
        var start = Long(Mark.Length);
        var root = Struct((4, name), (5, Int(1)));
        var leaf = Struct((1, Int(Int64Code)), (3, Int(isOptional ? 1 : 0)), (4, name));
        var column = Struct(
            (1, Int(Int64Code)),
            (2, List(Int(DeltaCode))),
            (3, List(name)),
            (4, Int(codec)),
            (5, rows),
            (6, size),
            (7, Long(chunk.TotalCompressedSize)),
            (9, start)
        );
        var group = Struct((1, List(Struct((2, start), (3, column)))), (2, size), (3, rows));
        return Struct((1, Int(1)), (2, List(root, leaf)), (3, rows), (4, List(group))).Bytes;
    }

    private static Value Struct(params (int Id, Value Value)[] fields)
    {
        var bytes = new List<byte>();
        var last = 0;
        foreach (var (id, value) in fields)
        {
            bytes.Add((byte)(((id - last) << 4) | (int)value.Type));
            bytes.AddRange(value.Bytes);
            last = id;
        }

        return new Value(ThriftType.Struct, [.. bytes, 0]);
    }

    private static Value List(params Value[] items) =>
        new(
            ThriftType.List,
            [(byte)((items.Length << 4) | (int)items[0].Type), .. items.SelectMany(item => item.Bytes)]
        );

    private static Value Int(long number) => Long(number) with { Type = ThriftType.Int32 };

    private static Value Long(long number)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write7BitEncodedInt64((number << 1) ^ (number >> 63));
        return new Value(ThriftType.Int64, bytes.ToArray());
    }

    private sealed record Value(ThriftType Type, byte[] Bytes);
}
