namespace CounterfactualDensity.Distributed.Work;

/// <summary>
/// Runs work on dedicated threads, at most one for each slot. On the thread pool it would starve the broker's
/// heartbeats, and a busy worker would be disconnected.
/// </summary>
internal sealed class ComputeSlots(int count) : IComputeSlots, IDisposable
{
    private readonly SemaphoreSlim _free = new(count);
    private readonly SemaphoreSlim _turnstile = new(1);

    public int Idle => _free.CurrentCount;

    public async Task<T> RunAsync<T>(Func<T> work, bool alone, CancellationToken cancellation)
    {
        var taken = 0;
        await _turnstile.WaitAsync(cancellation);
        try
        {
            for (; taken < (alone ? count : 1); taken++)
                await _free.WaitAsync(cancellation);
        }
        catch (OperationCanceledException) when (taken > 0)
        {
            _free.Release(taken);
            throw;
        }
        finally
        {
            _turnstile.Release();
        }

        return await Task
            .Factory.StartNew(
                Work,
                CancellationToken.None,
                TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
                TaskScheduler.Default
            )
            .WaitAsync(cancellation);

        T Work()
        {
            try
            {
                return work();
            }
            finally
            {
                _free.Release(taken);
            }
        }
    }

    public void Dispose()
    {
        _free.Dispose();
        _turnstile.Dispose();
    }
}
