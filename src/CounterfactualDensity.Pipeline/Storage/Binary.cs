using System.Buffers.Binary;

namespace CounterfactualDensity.Pipeline.Storage;

/// <summary>Artifacts to and from bytes.</summary>
internal static class Binary
{
    public static byte[] Encode(Action<BinaryWriter> write)
    {
        using var stream = new MemoryStream();
        using (var writer = new BinaryWriter(stream))
            write(writer);
        return stream.ToArray();
    }

    public static T Decode<T>(ArraySegment<byte> content, Func<BinaryReader, T> read)
    {
        using var reader = Reader(content);
        return read(reader);
    }

    public static BinaryReader Reader(ArraySegment<byte> content) =>
        new(new MemoryStream(content.Array!, content.Offset, content.Count, writable: false));

    public static void WriteOptional<T>(this BinaryWriter writer, T? item, Action<T> write)
        where T : class
    {
        writer.Write(item is not null);
        if (item is not null)
            write(item);
    }

    public static T? ReadOptional<T>(this BinaryReader reader, Func<T> read)
        where T : class => reader.ReadBoolean() ? read() : null;

    public static void WriteKey(this BinaryWriter writer, ContentKey key)
    {
        Span<byte> bytes = stackalloc byte[16];
        BinaryPrimitives.WriteUInt128LittleEndian(bytes, key.Bits);
        writer.Write(bytes);
    }

    public static ContentKey ReadKey(this BinaryReader reader) =>
        new(BinaryPrimitives.ReadUInt128LittleEndian(reader.ReadBytes(16)));
}
