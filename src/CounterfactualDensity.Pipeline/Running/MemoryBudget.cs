namespace CounterfactualDensity.Pipeline.Running;

/// <summary>
/// Lets batches run side by side only as far as their planned memory fits. One that is larger than the whole budget
/// runs when no other holds any.
/// </summary>
internal sealed class MemoryBudget(long bytes)
{
    private static readonly TimeSpan Look = TimeSpan.FromMilliseconds(200);

    private readonly object _gate = new();
    private long _held;

    /// <summary>What .NET may use: the machine's memory, or 75% of a container's limit.</summary>
    public static long Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>The other half is for the cache, for tasks without a plan, and for garbage.</summary>
    public static long ForTasks(long available) => available / 2;

    public static MemoryBudget OfProcess() => new(ForTasks(Available));

    public T Within<T>(long need, Func<T> work, CancellationToken cancellation)
    {
        lock (_gate)
        {
            while (need > 0 && _held > 0 && _held + need > bytes)
            {
                cancellation.ThrowIfCancellationRequested();
                Monitor.Wait(_gate, Look);
            }

            _held += need;
        }

        try
        {
            return work();
        }
        finally
        {
            lock (_gate)
            {
                _held -= need;
                Monitor.PulseAll(_gate);
            }
        }
    }
}
