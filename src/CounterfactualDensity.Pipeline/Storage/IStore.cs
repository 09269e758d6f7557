namespace CounterfactualDensity.Pipeline.Storage;

/// <param name="Version">Opaque; it changes when the content does.</param>
internal sealed record StoredContent(byte[] Bytes, string Version);

internal sealed record StoredItem(string Name, long Length, DateTimeOffset Modified);

/// <summary>
/// Named bytes, the only state that a run has. A reader sees all of a write or none of it. Names follow
/// <see cref="StoreName"/>. Calls block, and throw <see cref="IOException"/> when the store cannot be reached.
/// </summary>
internal interface IStore
{
    /// <summary>Null if there is no such item.</summary>
    StoredContent? Read(string name);

    /// <summary>A stream that knows its length, or null if there is no such item.</summary>
    Stream? OpenRead(string name);

    /// <summary>Null if there is no such item. It has fewer bytes where the item ends sooner.</summary>
    byte[]? ReadRange(string name, long start, int length)
    {
        using var stream = OpenRead(name);
        if (stream is null)
            return null;
        stream.Position = Math.Min(start, stream.Length);
        var bytes = new byte[Math.Min(length, stream.Length - stream.Position)];
        stream.ReadExactly(bytes);
        return bytes;
    }

    bool Exists(string name);

    /// <summary>Which of many items in one folder exist. It never costs much more than listing that folder.</summary>
    bool[] Exist(string folder, IReadOnlyList<string> leaves);

    /// <summary>Creates the item or replaces it. The stream must be able to seek, and is read from its start.</summary>
    void Write(string name, Stream content);

    /// <summary>
    /// Creates the item unless it exists. Of racing writers with different content, exactly one gets true.
    /// </summary>
    bool TryCreate(string name, Stream content);

    /// <summary>Replaces the item if it still has that version, and returns the new version; otherwise null.</summary>
    string? TryReplace(string name, byte[] content, string version);

    /// <summary>Takes its snapshots with it. Does nothing if there is no such item.</summary>
    void Delete(string name);

    /// <summary>Every item below a folder, at any depth, by full name and in no fixed order.</summary>
    IEnumerable<StoredItem> List(string folder);
}

internal static class StoreExtensions
{
    public static void Write(this IStore store, string name, byte[] content) =>
        store.Write(name, new MemoryStream(content, writable: false));

    public static bool TryCreate(this IStore store, string name, byte[] content) =>
        store.TryCreate(name, new MemoryStream(content, writable: false));
}
