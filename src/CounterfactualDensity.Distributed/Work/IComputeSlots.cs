namespace CounterfactualDensity.Distributed.Work;

/// <summary>Where a worker's batches run: on threads, or in a simulation's own time.</summary>
internal interface IComputeSlots
{
    /// <summary>The slots that have no work just now.</summary>
    int Idle => 0;

    /// <param name="alone">Whether to wait for every slot, and keep them all.</param>
    /// <param name="cancellation">Ends the wait. Work that has begun keeps its slot until it returns.</param>
    Task<T> RunAsync<T>(Func<T> work, bool alone, CancellationToken cancellation);
}
