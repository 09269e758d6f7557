using System.Collections.Concurrent;

namespace CounterfactualDensity.Pipeline.Storage;

/// <summary>An item that the store would not delete.</summary>
internal sealed record Leftover(string Name, string Cause);

/// <summary>Deletes items, and goes on past any that the store refuses. Threads may share it.</summary>
internal sealed class Removal(IStore store)
{
    private const int MostNamed = 20;

    /// <summary>A deletion mostly waits for the store.</summary>
    private static readonly ParallelOptions Parallelism = new() { MaxDegreeOfParallelism = 8 };

    private readonly ConcurrentQueue<Leftover> _left = new();

    public IReadOnlyList<Leftover> Left => [.. _left.OrderBy(item => item.Name, StringComparer.Ordinal)];

    /// <summary>Whether the item is gone.</summary>
    /// <exception cref="IOException">The store does not answer at all, so there is no point in going on.</exception>
    public bool TryDelete(string name)
    {
        try
        {
            store.Delete(name);
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            if (!store.Exists(name))
                return true;
            _left.Enqueue(new Leftover(name, error.Message));
            return false;
        }
    }

    /// <summary>Whether all of them are gone.</summary>
    public bool TryDeleteAll(IEnumerable<StoredItem> items)
    {
        var before = _left.Count;
        try
        {
            Parallel.ForEach(items.ToList(), Parallelism, item => TryDelete(item.Name));
        }
        catch (AggregateException error) when (error.InnerException is IOException outage)
        {
            throw new IOException(outage.Message, outage);
        }

        return _left.Count == before;
    }

    /// <exception cref="IOException">Something is left. The message names it.</exception>
    public void ThrowIfAnyLeft()
    {
        var left = Left;
        if (left.Count == 0)
            return;
        var named = string.Join(", ", left.Take(MostNamed).Select(item => item.Name));
        var more = left.Count > MostNamed ? $" and {left.Count - MostNamed} more" : "";
        throw new IOException(
            $"The store would not delete {named}{more}. {left[0].Cause} Mend that, and delete again."
        );
    }
}
