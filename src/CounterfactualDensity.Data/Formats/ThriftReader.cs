namespace CounterfactualDensity.Data.Formats;

/// <summary>Reads Thrift's compact protocol, in which Parquet describes itself, from the file's position on.</summary>
internal sealed class ThriftReader(Stream file)
{
    private const int DeepestNesting = 32;

    private readonly long _length = file.Length;

    /// <summary>Reads a structure for the sake of one field.</summary>
    public void ReadField(int wanted, Action read) =>
        ReadStruct(
            (id, type) =>
            {
                if (id == wanted)
                    read();
                else
                    Skip(type);
            }
        );

    /// <summary>A field starts with a byte: the step from the last field's number, if it fits, and the type.</summary>
    public void ReadStruct(Action<long, ThriftType> readField)
    {
        long id = 0;
        while (Next() is not 0 and var head)
        {
            id = head >> 4 == 0 ? Signed() : id + (head >> 4);
            readField(id, (ThriftType)(head & 15));
        }
    }

    /// <summary>A list starts with a byte: its length, if below 15, and its items' type.</summary>
    public void ReadList(Action<ThriftType> readItem)
    {
        var head = Next();
        for (var left = head >> 4 == 15 ? Unsigned() : (ulong)(head >> 4); left > 0; left--)
            readItem((ThriftType)(head & 15));
    }

    public void Skip(ThriftType type, int depth = 0)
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

    public long Signed()
    {
        var zigzag = Unsigned();
        return (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
    }

    private static InvalidDataException Damaged() => new("A description is not well formed.");

    private void Advance(ulong count) =>
        file.Position += count <= (ulong)(_length - file.Position) ? (long)count : throw Damaged();

    private int Next() => file.ReadByte() is >= 0 and var next ? next : throw Damaged();

    private ulong Unsigned()
    {
        ulong value = 0;
        for (var shift = 0; ; shift += 7)
        {
            var next = Next();
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
                return value;
        }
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
