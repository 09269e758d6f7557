using CounterfactualDensity.Distributed.Messaging;

namespace CounterfactualDensity.Distributed.Work;

/// <summary>Tells the coordinators what happens to batches, and what this worker holds.</summary>
/// <param name="send">A report that it cannot send is dropped: the coordinator finds out from the silence.</param>
/// <param name="draining">Set once the worker takes no more.</param>
internal sealed class Announcer(string worker, int slots, Func<WorkerReport, Task> send, CancellationToken draining)
{
    // By delivery and not by batch, since one worker may be given both copies of a duplicate.
    private readonly List<ComputeBatch> _held = [];

    public bool IsDraining => draining.IsCancellationRequested;

    public IReadOnlyList<BatchReport> Held
    {
        get
        {
            lock (_held)
                return _held.ConvertAll(batch => new BatchReport(batch.Run, batch.Batch, BatchEvent.Held));
        }
    }

    public void Hold(ComputeBatch batch)
    {
        lock (_held)
            _held.Add(batch);
    }

    public void Drop(ComputeBatch batch)
    {
        lock (_held)
            _held.Remove(batch);
    }

    public Task AnnounceAsync(params IReadOnlyList<BatchReport> reports) =>
        send(new WorkerReport(worker, IsDraining ? 0 : slots, reports));
}
