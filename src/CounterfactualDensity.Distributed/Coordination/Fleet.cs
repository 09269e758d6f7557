using CounterfactualDensity.Distributed.Messaging;

namespace CounterfactualDensity.Distributed.Coordination;

/// <summary>What all of a coordinator's runs share: the workers, the way to them, and what is known of the broker and the store.</summary>
internal sealed class Fleet
{
    private readonly QueueWatch _watch;
    private long _overtakenAt;

    public Fleet(Bus bus, QueueWatch watch, int mostInFlight)
    {
        Bus = bus;
        _watch = watch;
        Share = new FairShare(() => FairShare.WindowFor(Slots, mostInFlight));
    }

    public Bus Bus { get; }

    public FairShare Share { get; }

    public WorkerPool Pool { get; } = new();

    /// <summary>Null while the broker cannot be reached.</summary>
    public QueueView? Queue => _watch.View;

    /// <summary>A worker that has not yet reported counts as one slot.</summary>
    public int Slots => Math.Max(Pool.Slots, Queue?.Workers ?? 0);

    /// <summary>While this is false no task is sent and no attempt counts, so that an outage of any length fails nothing.</summary>
    public bool ReachesStore { get; set; } = true;

    /// <summary>Whatever the broker confirmed before this timestamp has left the queue: it was empty then, or a later batch has been received.</summary>
    public long DrainedThrough => Math.Max(Volatile.Read(ref _overtakenAt), Queue?.EmptyAt ?? 0);

    public void NoteReceived(Flight flight) =>
        Volatile.Write(ref _overtakenAt, Math.Max(flight.Sent, Volatile.Read(ref _overtakenAt)));
}
