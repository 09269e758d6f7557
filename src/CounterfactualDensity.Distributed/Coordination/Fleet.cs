using CounterfactualDensity.Distributed.Messaging;

namespace CounterfactualDensity.Distributed.Coordination;

/// <summary>
/// What all of a coordinator's runs share: the workers, the way to them, and what is known of the broker and the store.
/// </summary>
internal sealed class Fleet
{
    private readonly Func<ComputeBatch, Task<bool>> _send;
    private readonly Func<QueueView?> _watch;
    private long _overtakenAt;
    private int _doubts;

    /// <param name="send">Gives true once the broker has confirmed the batch.</param>
    /// <param name="watch">Gives the latest view of the queue, with timestamps of <paramref name="clock"/>.</param>
    public Fleet(Func<ComputeBatch, Task<bool>> send, Func<QueueView?> watch, int mostInFlight, TimeProvider clock)
    {
        _send = send;
        _watch = watch;
        Clock = clock;
        Pool = new WorkerPool(clock);
        Share = new FairShare(() => FairShare.WindowFor(Slots, mostInFlight));
    }

    public TimeProvider Clock { get; }

    public FairShare Share { get; }

    public WorkerPool Pool { get; }

    /// <summary>Null while the broker cannot be reached.</summary>
    public QueueView? Queue => _watch();

    /// <summary>
    /// The timestamp since which messages have got through. Null while they do not, when silence means nothing.
    /// </summary>
    public long? HeardSince => Queue is { Alarm: null } queue ? queue.ConnectedSince : null;

    /// <summary>The workers that take work.</summary>
    public int Workers => Pool.Serving(Queue?.Workers ?? 0);

    /// <summary>A worker that has not yet reported counts as one slot.</summary>
    public int Slots => Math.Max(Pool.Slots, Queue?.Workers ?? 0);

    /// <summary>
    /// While this is false no task is sent and no attempt counts, so that an outage of any length fails nothing.
    /// </summary>
    public bool ReachesStore { get; set; } = true;

    /// <summary>
    /// Whatever the broker confirmed before this timestamp has left the queue: it was empty then, or a later batch has
    /// been received.
    /// </summary>
    public long DrainedThrough => Math.Max(Volatile.Read(ref _overtakenAt), Queue?.EmptyAt ?? 0);

    /// <summary>Asks the supervisor to try the store at its next beat.</summary>
    public void DoubtStore() => Volatile.Write(ref _doubts, 1);

    /// <summary>Whether anyone has doubted the store since this was last called.</summary>
    public bool TakeDoubt() => Interlocked.Exchange(ref _doubts, 0) == 1;

    public Flight Send(ComputeBatch batch) => new(batch, _send, Clock);

    public void NoteReceived(Flight flight) =>
        Volatile.Write(ref _overtakenAt, Math.Max(flight.Sent, Volatile.Read(ref _overtakenAt)));
}
