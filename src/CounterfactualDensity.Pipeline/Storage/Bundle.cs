namespace CounterfactualDensity.Pipeline.Storage;

/// <summary>
/// Small artifacts that rest together as one, since a request to a store costs more than computing one of them. Its
/// content is a key, a length and the bytes of each member, in the order of the keys. Members are only ever added.
/// </summary>
internal sealed class Bundle
{
    private readonly Dictionary<ContentKey, ArraySegment<byte>> _members = [];

    public Bundle(ArraySegment<byte> content)
    {
        using var reader = new BinaryReader(
            new MemoryStream(content.Array!, content.Offset, content.Count, writable: false)
        );
        while (reader.BaseStream.Position < content.Count)
        {
            var key = reader.ReadKey();
            var length = reader.ReadInt32();
            _members[key] = content.Slice((int)reader.BaseStream.Position, length);
            reader.BaseStream.Position += length;
        }

        Bytes = content.Count;
    }

    public static Bundle Empty { get; } = new(ArraySegment<byte>.Empty);

    public long Bytes { get; }

    public bool TryGet(ContentKey key, out ArraySegment<byte> content) => _members.TryGetValue(key, out content);

    /// <summary>The content of this bundle with further members.</summary>
    public byte[] With(IReadOnlyDictionary<ContentKey, ArraySegment<byte>> added) =>
        Binary.Encode(writer =>
        {
            var members = new Dictionary<ContentKey, ArraySegment<byte>>(_members);
            foreach (var (key, content) in added)
                members[key] = content;
            var keys = new List<ContentKey>(members.Keys);
            keys.Sort((first, second) => first.Bits.CompareTo(second.Bits));
            foreach (var key in keys)
            {
                writer.WriteKey(key);
                writer.Write(members[key].Count);
                writer.Write(members[key]);
            }
        });
}
