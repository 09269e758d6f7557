using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Tests.Storage;

internal enum StoreCall
{
    Read,
    List,
    Write,
    Delete,
}

/// <summary>
/// A store that calls back before each call, where a test counts it, lets another process in or makes this one fail.
/// </summary>
internal sealed class WatchedStore(IStore inner) : IStore
{
    public Action<StoreCall, string>? Before { get; set; }

    /// <summary>Called once a write has taken effect, where throwing loses its answer.</summary>
    public Action? AfterWrite { get; set; }

    /// <summary>Calls back before each write and deletion only.</summary>
    public static WatchedStore OnChange(IStore inner, Action beforeChange) =>
        new(inner)
        {
            Before = (call, _) =>
            {
                if (call is StoreCall.Write or StoreCall.Delete)
                    beforeChange();
            },
        };

    public StoredContent? Read(string name) => Watched(StoreCall.Read, name).Read(name);

    public Stream? OpenRead(string name) => Watched(StoreCall.Read, name).OpenRead(name);

    public bool Exists(string name) => Watched(StoreCall.Read, name).Exists(name);

    public bool[] Exist(string folder, IReadOnlyList<string> leaves) =>
        Watched(StoreCall.List, folder).Exist(folder, leaves);

    public IEnumerable<StoredItem> List(string folder) => Watched(StoreCall.List, folder).List(folder);

    public void Write(string name, Stream content) =>
        Answered(() =>
        {
            Watched(StoreCall.Write, name).Write(name, content);
            return true;
        });

    public bool TryCreate(string name, Stream content) =>
        Answered(() => Watched(StoreCall.Write, name).TryCreate(name, content));

    public string? TryReplace(string name, byte[] content, string version) =>
        Answered(() => Watched(StoreCall.Write, name).TryReplace(name, content, version));

    public void Delete(string name) => Watched(StoreCall.Delete, name).Delete(name);

    private T Answered<T>(Func<T> write)
    {
        var answer = write();
        AfterWrite?.Invoke();
        return answer;
    }

    private IStore Watched(StoreCall call, string name)
    {
        Before?.Invoke(call, name);
        return inner;
    }
}
