namespace CounterfactualDensity.Pipeline.Storage;

/// <summary>
/// Which artifacts were planned from which data: lineage/HASH/PLAN holds one plan's keys, in the format of a lease. A
/// key says nothing of its inputs, so only this tells one data set's artifacts from another's.
/// </summary>
internal sealed class Lineage(IStore store)
{
    public const string Folder = "lineage";

    /// <summary>The hash in a name like FOLDER/HASH/LEAF.</summary>
    public static string HashIn(string name) => name.Split('/')[1];

    public void Record(string dataHash, IReadOnlyList<ContentKey> keys)
    {
        var content = new LeaseTerms(dataHash, keys).ToBytes();
        store.TryCreate($"{Folder}/{dataHash}/{ContentKey.OfBytes(content)}", content);
    }

    public IEnumerable<StoredItem> Plans() => store.List(Folder);

    /// <summary>None if the record is gone or damaged. Its artifacts then count as no one's.</summary>
    public IReadOnlyList<ContentKey> KeysOf(StoredItem plan) =>
        store.Read(plan.Name) is { } content ? LeaseTerms.Parse(content.Bytes)?.Keys ?? [] : [];
}
