using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Tests.Simulation;

/// <summary>A store in memory, held to the same contract as the real ones.</summary>
internal sealed class MemoryStore(TimeProvider clock) : IStore
{
    private readonly SortedDictionary<string, (StoredContent Content, DateTimeOffset Modified)> _items = new(
        StringComparer.Ordinal
    );
    private long _versions;

    /// <summary>Raised with a name and its new content, after a write.</summary>
    public event Action<string, byte[]>? Written;

    public StoredContent? Read(string name)
    {
        lock (_items)
            return _items.GetValueOrDefault(StoreName.Checked(name)).Content;
    }

    public Stream? OpenRead(string name) => Read(name) is { } content ? new MemoryStream(content.Bytes, false) : null;

    public bool Exists(string name) => Read(name) is not null;

    public bool[] Exist(string folder, IReadOnlyList<string> leaves) =>
        [.. leaves.Select(leaf => Exists($"{folder}/{leaf}"))];

    public void Write(string name, Stream content) => Put(name, BytesOf(content), _ => true);

    public bool TryCreate(string name, Stream content) => Put(name, BytesOf(content), old => old is null) is not null;

    public string? TryReplace(string name, byte[] content, string version) =>
        Put(name, content, old => old?.Version == version);

    public void Delete(string name)
    {
        lock (_items)
            _items.Remove(name);
    }

    public IEnumerable<StoredItem> List(string folder)
    {
        lock (_items)
        {
            return
            [
                .. _items
                    .Where(item => item.Key.StartsWith(folder + "/", StringComparison.Ordinal))
                    .Select(item => new StoredItem(item.Key, item.Value.Content.Bytes.Length, item.Value.Modified)),
            ];
        }
    }

    private static byte[] BytesOf(Stream content)
    {
        var bytes = new byte[content.Length];
        content.Position = 0;
        content.ReadExactly(bytes);
        return bytes;
    }

    private string? Put(string name, byte[] bytes, Predicate<StoredContent?> condition)
    {
        lock (_items)
        {
            if (!condition(Read(name)))
                return null;
            var content = new StoredContent(bytes, $"{++_versions}");
            _items[name] = (content, clock.GetUtcNow());
            Written?.Invoke(name, bytes);
            return content.Version;
        }
    }
}
