using System.Diagnostics.CodeAnalysis;
using static System.FormattableString;

namespace CounterfactualDensity.Pipeline.Running;

/// <summary>
/// Under a container's limit .NET is not killed: it throws at 75% of it. Work that meets that gets another try with
/// the cache empty and nothing beside it.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The lock lives as long as the threads that may wait on it.")]
internal sealed class MemoryGuard(ValueCache cache)
{
    private readonly ReaderWriterLockSlim _turns = new();

    /// <summary>Like "ran out of memory, of which .NET may use 3,072 MB".</summary>
    public static string Shortage =>
        Invariant($"ran out of memory, of which .NET may use {MemoryBudget.Available >> 20:N0} MB");

    /// <summary>Gives back all that can be given back.</summary>
    public static void Release(ValueCache cache)
    {
        cache.Clear();
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }

    /// <param name="work">Is told whether this is the second try, on which it should use one thread.</param>
    public T Run<T>(Func<bool, T> work)
    {
        try
        {
            return BesideOthers(() => work(false));
        }
        catch (Exception error) when (TaskFaults.Unwrapped(error) is OutOfMemoryException)
        {
            // The second try starts outside, where the exception no longer holds on to the first.
        }

        return Alone(() => work(true));
    }

    public T BesideOthers<T>(Func<T> work)
    {
        _turns.EnterReadLock();
        try
        {
            return work();
        }
        finally
        {
            _turns.ExitReadLock();
        }
    }

    public T Alone<T>(Func<T> work)
    {
        _turns.EnterWriteLock();
        try
        {
            Release(cache);
            return work();
        }
        finally
        {
            _turns.ExitWriteLock();
        }
    }
}
