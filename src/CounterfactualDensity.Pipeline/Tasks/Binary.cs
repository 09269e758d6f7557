using System.Buffers.Binary;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Tasks;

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
        using var reader = new BinaryReader(
            new MemoryStream(content.Array!, content.Offset, content.Count, writable: false)
        );
        return read(reader);
    }

    public static T Read<T>(this ITaskContext context, ContentKey key, Func<BinaryReader, T> read) =>
        Decode(context.Read(key), read);

    /// <summary>For an artifact that the next tasks will want too. Decoded, it is taken to be about twice its stored size.</summary>
    /// <param name="growth">The further bytes that it takes once it is used.</param>
    public static T ReadCached<T>(
        this ITaskContext context,
        ContentKey key,
        Func<BinaryReader, T> read,
        Func<T, long>? growth = null
    )
        where T : class => context.Cached(key, () =>
        {
            var content = context.Read(key);
            var value = Decode(content, read);
            return (value, 2L * content.Count + (growth?.Invoke(value) ?? 0));
        });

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
