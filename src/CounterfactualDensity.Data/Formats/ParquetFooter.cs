using System.Buffers.Binary;

namespace CounterfactualDensity.Data.Formats;

/// <summary>Where a row group's column starts, and the code of its compression.</summary>
internal readonly record struct ChunkPlace(long Offset, long Codec);

/// <summary>
/// Reads from a Parquet footer the one thing that the library does not tell: where each column lies. The footer is in
/// Thrift's compact protocol, and the fields' numbers are those of parquet.thrift.
/// </summary>
internal sealed class ParquetFooter
{
    private const int DeepestNesting = 32;

    private readonly List<List<ChunkPlace>> _groups = [];
    private readonly byte[] _bytes;
    private int _position;

    /// <param name="file">One that the library has opened, so that the footer's length is known to fit.</param>
    public ParquetFooter(Stream file)
    {
        Span<byte> length = stackalloc byte[4];
        file.Seek(-8, SeekOrigin.End);
        file.ReadExactly(length);
        _bytes = new byte[BinaryPrimitives.ReadInt32LittleEndian(length)];
        file.Seek(-8L - _bytes.Length, SeekOrigin.End);
        file.ReadExactly(_bytes);
        ReadField(4, () => ReadList(_ => ReadRowGroup()));
    }

    public ChunkPlace this[int group, int leaf] =>
        group < _groups.Count && leaf < _groups[group].Count ? _groups[group][leaf] : throw Damaged();

    private static InvalidDataException Damaged() => new("The footer is not well formed.");

    private void ReadRowGroup()
    {
        _groups.Add([]);
        ReadField(1, () => ReadList(_ => ReadField(3, ReadChunk)));
    }

    private void ReadChunk()
    {
        var place = new ChunkPlace(Offset: -1, Codec: -1);
        ReadStruct(
            (id, type) =>
            {
                if (id == 4)
                    place = place with { Codec = Signed() };
                else if (id == 9)
                    place = place with { Offset = Signed() };
                else
                    Skip(type, 0);
            }
        );
        _groups[^1].Add(place);
    }

    /// <summary>Reads a structure for the sake of one field.</summary>
    private void ReadField(int wanted, Action read) =>
        ReadStruct(
            (id, type) =>
            {
                if (id == wanted)
                    read();
                else
                    Skip(type, 0);
            }
        );

    /// <summary>A field starts with a byte: the step from the last field's number, if it fits, and the type.</summary>
    private void ReadStruct(Action<long, ThriftType> readField)
    {
        long id = 0;
        while (Next() is not 0 and var head)
        {
            id = head >> 4 == 0 ? Signed() : id + (head >> 4);
            readField(id, (ThriftType)(head & 15));
        }
    }

    /// <summary>A list starts with a byte: its length, if below 15, and its items' type.</summary>
    private void ReadList(Action<ThriftType> readItem)
    {
        var head = Next();
        for (var left = head >> 4 == 15 ? Unsigned() : (ulong)(head >> 4); left > 0; left--)
            readItem((ThriftType)(head & 15));
    }

    private void Skip(ThriftType type, int depth)
    {
        switch (type)
        {
            case ThriftType.True or ThriftType.False:
                break;
            case ThriftType.Byte:
                Advance(1);
                break;
            case ThriftType.Int16 or ThriftType.Int32 or ThriftType.Int64:
                Unsigned();
                break;
            case ThriftType.Double:
                Advance(8);
                break;
            case ThriftType.Binary:
                Advance(Unsigned());
                break;
            case ThriftType.List when depth < DeepestNesting:
                // A boolean field is all in its type, but a boolean item takes a byte.
                ReadList(item => Skip(item <= ThriftType.False ? ThriftType.Byte : item, depth + 1));
                break;
            case ThriftType.Struct when depth < DeepestNesting:
                ReadStruct((_, inner) => Skip(inner, depth + 1));
                break;
            default:
                throw Damaged();
        }
    }

    private void Advance(ulong count) =>
        _position += count <= (ulong)(_bytes.Length - _position) ? (int)count : throw Damaged();

    private byte Next() => _position < _bytes.Length ? _bytes[_position++] : throw Damaged();

    private ulong Unsigned()
    {
        ulong value = 0;
        for (var shift = 0; ; shift += 7)
        {
            var next = Next();
            value |= (next & 0x7FUL) << shift;
            if (next < 0x80)
                return value;
        }
    }

    private long Signed()
    {
        var zigzag = Unsigned();
        return (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
    }
}

/// <summary>The codes of the compact protocol's types, of those that Parquet uses.</summary>
internal enum ThriftType
{
    True = 1,
    False = 2,
    Byte = 3,
    Int16 = 4,
    Int32 = 5,
    Int64 = 6,
    Double = 7,
    Binary = 8,
    List = 9,
    Struct = 12,
}
