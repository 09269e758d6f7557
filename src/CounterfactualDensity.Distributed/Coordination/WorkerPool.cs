using System.Diagnostics;
using CounterfactualDensity.Distributed.Messaging;

namespace CounterfactualDensity.Distributed.Coordination;

/// <summary>How many tasks the workers can run at once, as they last reported.</summary>
internal sealed class WorkerPool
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
            _workers[worker] = (slots, Stopwatch.GetTimestamp());
            _slots += change;
            return change > 0;
        }
    }

    public void ForgetSilent()
    {
        lock (_gate)
        {
            foreach (var (worker, last) in _workers.Where(worker => Stopwatch.GetElapsedTime(worker.Value.Heard) > 5 * WorkerReport.Beat).ToList())
            {
                _workers.Remove(worker);
                _slots -= last.Slots;
            }
        }
    }
}
