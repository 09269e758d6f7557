using System.Diagnostics;
using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Coordination;

/// <summary>A batch that was sent and has not come back. Times are <see cref="Stopwatch"/> timestamps.</summary>
internal sealed class Flight
{
    /// <summary>How long a batch that has left the queue may go unclaimed before it is sent again.</summary>
    private static readonly TimeSpan Unclaimed = 3 * WorkerReport.Beat;

    /// <summary>How long a worker may say nothing of a batch that it holds.</summary>
    private static readonly TimeSpan Silence = 10 * WorkerReport.Beat;

    private readonly Task<long?> _confirmed;
    private long? _heard;
    private long? _missedSince;

    public Flight(ComputeBatch batch, Bus bus)
    {
        Tasks = batch.Tasks;
        _confirmed = SendAsync();

        async Task<long?> SendAsync() => await bus.TrySendAsync(batch) ? Stopwatch.GetTimestamp() : null;
    }

    public IReadOnlyList<ContentKey> Tasks { get; }

    public long Sent { get; } = Stopwatch.GetTimestamp();

    public bool HasStarted { get; private set; }

    public void Hear(BatchEvent what)
    {
        _heard = Stopwatch.GetTimestamp();
        HasStarted |= what == BatchEvent.Started;
    }

    /// <summary>Whether to give up on it. A batch may wait in the queue for any length of time; being wrong only computes it twice.</summary>
    /// <param name="drainedThrough">Whatever the broker confirmed before this time has left the queue.</param>
    public bool IsLost(long drainedThrough, long connectedSince)
    {
        if (_heard is { } heard)
            return Stopwatch.GetElapsedTime(Math.Max(heard, connectedSince)) > Silence;
        if (!_confirmed.IsCompleted)
            return false;
        if (_confirmed.Result is not { } confirmed)
            return true;
        if (confirmed < drainedThrough)
            _missedSince ??= Stopwatch.GetTimestamp();
        return _missedSince is { } since && Stopwatch.GetElapsedTime(Math.Max(since, connectedSince)) > Unclaimed;
    }
}
