using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Tests.Storage;

/// <summary>
/// A store that calls back before each change, where a test lets another process in or makes this one fail.
/// </summary>
internal sealed class InterruptedStore(IStore inner, Action beforeChange) : IStore
{
    public StoredContent? Read(string name) => inner.Read(name);

    public Stream? OpenRead(string name) => inner.OpenRead(name);

    public bool Exists(string name) => inner.Exists(name);

    public bool[] Exist(string folder, IReadOnlyList<string> leaves) => inner.Exist(folder, leaves);

    public IEnumerable<StoredItem> List(string folder) => inner.List(folder);

    public void Write(string name, Stream content) => Interrupted().Write(name, content);

    public bool TryCreate(string name, Stream content) => Interrupted().TryCreate(name, content);

    public string? TryReplace(string name, byte[] content, string version) =>
        Interrupted().TryReplace(name, content, version);

    public void Delete(string name) => Interrupted().Delete(name);

    private IStore Interrupted()
    {
        beforeChange();
        return inner;
    }
}
