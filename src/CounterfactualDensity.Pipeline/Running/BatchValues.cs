using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Running;

/// <summary>What the tasks of one batch pass on to each other: the latest value of each type.</summary>
internal sealed class BatchValues
{
    private readonly Dictionary<Type, (ContentKey Key, Lazy<object> Value)> _latest = [];

    /// <summary>A load that throws is not repeated, and throws the same for each task that asks.</summary>
    public T Get<T>(ContentKey key, Func<T> load)
        where T : class
    {
        if (!_latest.TryGetValue(typeof(T), out var held) || held.Key != key)
            _latest[typeof(T)] = held = (key, new Lazy<object>(load));
        return (T)held.Value.Value;
    }
}
