namespace CounterfactualDensity.Pipeline.Storage;

/// <summary>The artifacts of a store, by key and verified.</summary>
internal sealed class ArtifactStore(IStore store)
{
    public const string Folder = "artifacts";

    private readonly Lock[] _turns = Array.ConvertAll(new Lock[64], _ => new Lock());

    public static string NameOf(ContentKey key) => $"{Folder}/{key}";

    public bool Exists(ContentKey key) => store.Exists(NameOf(key));

    public bool[] Exist(IReadOnlyList<ContentKey> keys)
    {
        var leaves = new string[keys.Count];
        for (var i = 0; i < leaves.Length; i++)
            leaves[i] = keys[i].ToString();
        return store.Exist(Folder, leaves);
    }

    /// <summary>
    /// A damaged artifact is deleted, so that whoever looks next finds work to do, even if this process dies.
    /// </summary>
    /// <exception cref="DamagedArtifactException">It is missing, truncated or altered.</exception>
    public ArraySegment<byte> Read(ContentKey key)
    {
        byte[] stored;
        using (var stream = store.OpenRead(NameOf(key)) ?? throw new DamagedArtifactException(key, "missing"))
        {
            stored = GC.AllocateUninitializedArray<byte>(checked((int)stream.Length));
            stream.ReadExactly(stored);
        }

        if (ArtifactEnvelope.TryOpen(key, stored, out var content))
            return content;
        store.Delete(NameOf(key));
        throw new DamagedArtifactException(key, "truncated or altered");
    }

    public void Delete(ContentKey key) => store.Delete(NameOf(key));

    public void Write(ContentKey key, ReadOnlySpan<byte> content, bool replace = false)
    {
        var stored = ArtifactEnvelope.Seal(key, content);
        if (replace)
            store.Write(NameOf(key), stored);
        else
            store.TryCreate(NameOf(key), stored);
    }

    /// <summary>
    /// Adds members by compare-and-swap, so that writers who share a bundle lose nothing. A damaged bundle starts
    /// afresh.
    /// </summary>
    public void AddToBundle(ContentKey bundle, IReadOnlyDictionary<ContentKey, ArraySegment<byte>> members)
    {
        var name = NameOf(bundle);
        // This process's threads take turns, or many of them would spend their time losing the swap.
        lock (_turns[(int)(bundle.Bits % (uint)_turns.Length)])
        {
            for (var seen = store.Read(name); ; seen = store.Read(name))
            {
                var held =
                    seen is not null && ArtifactEnvelope.TryOpen(bundle, seen.Bytes, out var content)
                        ? new Bundle(content)
                        : Bundle.Empty;
                var stored = ArtifactEnvelope.Seal(bundle, held.With(members));
                if (
                    seen is null
                        ? store.TryCreate(name, stored)
                        : store.TryReplace(name, stored, seen.Version) is not null
                )
                    return;
            }
        }
    }
}
