namespace CounterfactualDensity.Pipeline.Storage;

/// <param name="Keys">Null until the run is planned, when it may yet need any artifact.</param>
internal sealed record LeaseTerms(string DataHash, IReadOnlyList<ContentKey>? Keys)
{
    private const int FormatVersion = 1;

    /// <summary>Null if the bytes are not a whole lease of this format.</summary>
    public static LeaseTerms? Parse(byte[] bytes)
    {
        try
        {
            using var reader = new BinaryReader(new MemoryStream(bytes));
            if (reader.ReadInt32() != FormatVersion)
                return null;
            var dataHash = reader.ReadString();
            var count = reader.ReadInt32();
            var keys = count < 0 ? null : new List<ContentKey>();
            for (var i = 0; i < count; i++)
                keys!.Add(new ContentKey(new UInt128(reader.ReadUInt64(), reader.ReadUInt64())));
            return new LeaseTerms(dataHash, keys);
        }
        catch (Exception error) when (error is IOException or FormatException)
        {
            return null;
        }
    }

    public byte[] ToBytes()
    {
        var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(FormatVersion);
        writer.Write(DataHash);
        writer.Write(Keys?.Count ?? -1);
        foreach (var key in Keys ?? [])
        {
            writer.Write((ulong)(key.Bits >> 64));
            writer.Write((ulong)key.Bits);
        }

        return bytes.ToArray();
    }
}
