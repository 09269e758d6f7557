using System.Diagnostics;
using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Benchmarks.Simulator;

/// <summary>Charges time, requests and cached values to whatever is running. One task runs at a time.</summary>
internal sealed class CostRecorder
{
    private readonly Lock _gate = new();
    private Cost _current = new();
    private Cost? _overlapping;
    private long _since = Stopwatch.GetTimestamp();

    /// <summary>What loading each cached value took.</summary>
    public Dictionary<ContentKey, Cost> Loads { get; } = [];

    /// <summary>From now on all is charged to this cost. It returns the one that was charged until now.</summary>
    public Cost ChargeTo(Cost cost)
    {
        lock (_gate)
        {
            var earlier = _current;
            earlier.Seconds += Stopwatch.GetElapsedTime(_since).TotalSeconds;
            _since = Stopwatch.GetTimestamp();
            _current = cost;
            return earlier;
        }
    }

    public T Charging<T>(Cost cost, Func<T> work)
    {
        var outer = ChargeTo(cost);
        try
        {
            return work();
        }
        finally
        {
            ChargeTo(outer);
        }
    }

    public void Request(long bytes, string? written = null)
    {
        lock (_gate)
        {
            if (_overlapping == _current)
                _current.Requests[^1].Add(bytes);
            else
                _current.Requests.Add([bytes]);
            if (written is not null)
                _current.Written.Add(written);
        }
    }

    /// <summary>The same task, with its use of the cache recorded.</summary>
    public PlannedTask Watched(PlannedTask task) =>
        task with
        {
            Compute = context => task.Compute(new WatchedContext(context, this)),
        };

    private sealed class WatchedContext(ITaskContext real, CostRecorder recorder) : ITaskContext
    {
        public CancellationToken Cancellation => real.Cancellation;

        public int Threads => real.Threads;

        public ArraySegment<byte> Read(ContentKey key) => real.Read(key);

        public ArraySegment<byte> Read(PlannedTask task) => real.Read(task);

        public void Write(ContentKey key, ReadOnlyMemory<byte> content) => real.Write(key, content);

        public string LocalData() => real.LocalData();

        public (string Path, DataShare Share)? LocalShare(int index) => real.LocalShare(index);

        public void Delete(ContentKey key) => real.Delete(key);

        // In turn, so that the time is that of one core.
        public void Overlap(int count, Action<int> request)
        {
            var outer = recorder._overlapping;
            recorder._overlapping = recorder._current;
            recorder._current.Requests.Add([]);
            real.Overlap(count, request);
            recorder._overlapping = outer;
        }

        public T Shared<T>(ContentKey key, Func<T> load)
            where T : class => real.Shared(key, load);

        public T Cached<T>(ContentKey key, Func<(T Value, long Bytes)> load)
            where T : class
        {
            if (recorder._current.Cached.Add(key) && recorder._overlapping == recorder._current)
                recorder._current.CachedAtOnce.Add(key);
            return real.Cached(key, () => recorder.Charging(recorder.Loads[key] = new Cost(), load));
        }
    }
}
