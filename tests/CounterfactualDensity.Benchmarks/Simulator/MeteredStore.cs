using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Benchmarks.Simulator;

/// <summary>A store that reports each request with its size, and the name of what it writes.</summary>
/// <param name="isThere">Hides items from a survey, so that a finished store can stand for an empty one.</param>
internal sealed class MeteredStore(IStore store, Action<long, string?> meter, Predicate<string>? isThere = null)
    : IStore
{
    public StoredContent? Read(string name)
    {
        var content = store.Read(name);
        meter(content?.Bytes.Length ?? 0, null);
        return content;
    }

    public Stream? OpenRead(string name)
    {
        var stream = store.OpenRead(name);
        meter(stream?.Length ?? 0, null);
        return stream;
    }

    public byte[]? ReadRange(string name, long start, int length) =>
        Metered(length, null, store.ReadRange(name, start, length));

    public bool Exists(string name) => Metered(0, null, isThere?.Invoke(name) ?? store.Exists(name));

    public bool[] Exist(string folder, IReadOnlyList<string> leaves) =>
        Metered(
            0,
            null,
            isThere is null ? store.Exist(folder, leaves) : [.. leaves.Select(leaf => isThere($"{folder}/{leaf}"))]
        );

    public void Write(string name, Stream content)
    {
        meter(content.Length, name);
        store.Write(name, content);
    }

    public bool TryCreate(string name, Stream content) => Metered(content.Length, name, store.TryCreate(name, content));

    public string? TryReplace(string name, byte[] content, string version) =>
        Metered(content.Length, name, store.TryReplace(name, content, version));

    public void Delete(string name)
    {
        meter(0, null);
        store.Delete(name);
    }

    public IEnumerable<StoredItem> List(string folder) => Metered(0, null, store.List(folder));

    private T Metered<T>(long bytes, string? written, T result)
    {
        meter(bytes, written);
        return result;
    }
}
