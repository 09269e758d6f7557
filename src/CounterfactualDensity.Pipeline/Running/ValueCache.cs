using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Running;

/// <summary>Decoded columns, models and sums, bounded in bytes. The least recently used go first.</summary>
internal sealed class ValueCache(long capacity = ValueCache.DefaultCapacity)
{
    public const long DefaultCapacity = 256L << 20;

    private readonly Lock _gate = new();
    private readonly Dictionary<Identity, Entry> _entries = [];
    private readonly LinkedList<Entry> _byLastUse = [];
    private long _bytes;

    /// <summary>Threads that ask at once share one load. If it throws, the next of them tries its own.</summary>
    public T Get<T>(ContentKey key, Func<(T Value, long Bytes)> load)
        where T : class
    {
        var identity = new Identity(key, typeof(T));
        Entry? entry;
        lock (_gate)
        {
            if (!_entries.TryGetValue(identity, out entry))
                _entries[identity] = entry = new Entry(identity);
        }

        lock (entry)
        {
            try
            {
                if (entry.Value is null)
                    (entry.Value, entry.Bytes) = load();
                return (T)entry.Value;
            }
            finally
            {
                Touch(entry);
            }
        }
    }

    public void Forget<T>(ContentKey key)
    {
        lock (_gate)
        {
            if (!_entries.Remove(new Identity(key, typeof(T)), out var entry) || entry.Place is null)
                return;
            _byLastUse.Remove(entry.Place);
            _bytes -= entry.Charge;
        }
    }

    public void Clear()
    {
        lock (_gate)
        {
            _entries.Clear();
            _byLastUse.Clear();
            _bytes = 0;
        }
    }

    private void Touch(Entry entry)
    {
        lock (_gate)
        {
            if (_entries.GetValueOrDefault(entry.Identity) != entry)
                return;
            if (entry.Place is not null)
                _byLastUse.Remove(entry.Place);
            _bytes += entry.Bytes + Entry.Overhead - entry.Charge;
            entry.Charge = entry.Bytes + Entry.Overhead;
            entry.Place = _byLastUse.AddLast(entry);
            while (_bytes > capacity && _byLastUse.First is { Value: var oldest } && oldest != entry)
            {
                _byLastUse.RemoveFirst();
                _entries.Remove(oldest.Identity);
                _bytes -= oldest.Charge;
            }
        }
    }

    private sealed record Identity(ContentKey Key, Type Type);

    private sealed class Entry(Identity identity)
    {
        public const long Overhead = 200;

        public Identity Identity => identity;

        public object? Value { get; set; }

        public long Bytes { get; set; }

        public long Charge { get; set; }

        public LinkedListNode<Entry>? Place { get; set; }
    }
}
