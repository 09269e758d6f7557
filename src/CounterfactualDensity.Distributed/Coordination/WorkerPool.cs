using CounterfactualDensity.Distributed.Messaging;

namespace CounterfactualDensity.Distributed.Coordination;

/// <summary>How many tasks the workers can run at once, as they last reported.</summary>
internal sealed class WorkerPool(TimeProvider clock)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<string, (int Slots, long Heard)> _workers = [];
    private volatile int _slots;

    public int Slots => _slots;

    /// <summary>Whether the pool has grown.</summary>
    public bool Hear(string worker, int slots)
    {
        lock (_gate)
        {
            var change = slots - _workers.GetValueOrDefault(worker).Slots;
            _workers[worker] = (slots, clock.GetTimestamp());
            _slots += change;
            return change > 0;
        }
    }

    /// <summary>
    /// How many of the queue's consumers take work. Some versions of the broker count a draining worker, and some do
    /// not.
    /// </summary>
    public int Serving(int consumers)
    {
        lock (_gate)
        {
            var draining = _workers.Count(worker => worker.Value.Slots == 0);
            return Math.Max(consumers - draining, Math.Min(consumers, _workers.Count - draining));
        }
    }

    public void ForgetSilent()
    {
        lock (_gate)
        {
            foreach (
                var (worker, last) in _workers
                    .Where(worker => clock.GetElapsedTime(worker.Value.Heard) > 5 * WorkerReport.Beat)
                    .ToList()
            )
            {
                _workers.Remove(worker);
                _slots -= last.Slots;
            }
        }
    }
}
