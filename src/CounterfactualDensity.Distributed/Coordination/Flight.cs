using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Coordination;

/// <summary>A batch that was sent and has not come back. Times are the clock's timestamps.</summary>
internal sealed class Flight
{
    /// <summary>How long a batch that has left the queue may go unclaimed before it is sent again.</summary>
    public static readonly TimeSpan Unclaimed = 3 * WorkerReport.Beat;

    /// <summary>How long a worker may say nothing of a batch that it holds.</summary>
    public static readonly TimeSpan Silence = 10 * WorkerReport.Beat;

    /// <summary>
    /// How long a worker has to say that it still holds a batch which the broker has delivered again.
    /// </summary>
    public static readonly TimeSpan Reprieve = 1.5 * WorkerReport.Beat;

    private readonly TimeProvider _clock;
    private readonly Task<long?> _confirmed;
    private long? _heard;
    private long? _missedSince;
    private bool _isInterrupted;

    public Flight(ComputeBatch batch, Func<ComputeBatch, Task<bool>> send, TimeProvider clock)
    {
        _clock = clock;
        Sent = clock.GetTimestamp();
        Tasks = batch.Tasks;
        _confirmed = SendAsync();

        async Task<long?> SendAsync() => await send(batch) ? clock.GetTimestamp() : null;
    }

    public IReadOnlyList<ContentKey> Tasks { get; }

    public long Sent { get; }

    public bool HasStarted { get; private set; }

    /// <summary>Whether the broker has taken it back from a worker that then went on with it.</summary>
    public bool IsOverdue { get; private set; }

    public void Hear(BatchEvent what)
    {
        IsOverdue |= _isInterrupted && what == BatchEvent.Held;
        _isInterrupted = what == BatchEvent.Interrupted;
        _heard = _clock.GetTimestamp();
        HasStarted |= what == BatchEvent.Started;
    }

    /// <summary>
    /// Whether to give up on it. A batch may wait in the queue for any length of time; being wrong only computes it
    /// twice.
    /// </summary>
    /// <param name="drainedThrough">Whatever the broker confirmed before this time has left the queue.</param>
    public bool IsLost(long drainedThrough, long connectedSince)
    {
        if (_heard is { } heard)
            return _clock.GetElapsedTime(Math.Max(heard, connectedSince)) > (_isInterrupted ? Reprieve : Silence);
        if (!_confirmed.IsCompleted)
            return false;
        if (_confirmed.Result is not { } confirmed)
            return true;
        if (confirmed < drainedThrough)
            _missedSince ??= _clock.GetTimestamp();
        return _missedSince is { } since && _clock.GetElapsedTime(Math.Max(since, connectedSince)) > Unclaimed;
    }
}
