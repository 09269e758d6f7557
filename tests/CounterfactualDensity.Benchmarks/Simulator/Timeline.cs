namespace CounterfactualDensity.Benchmarks.Simulator;

/// <summary>Simulated time, and the store that all processes queue for.</summary>
internal sealed class Timeline(Network network)
{
    private readonly PriorityQueue<Action, (double Time, long Order)> _events = new();
    private long _order;
    private double _storeFreeAt;

    public double Now { get; private set; }

    public void After(double seconds, Action action) => _events.Enqueue(action, (Now + seconds, _order++));

    /// <summary>The seconds that a request takes if it is made now.</summary>
    public double Request(long bytes)
    {
        _storeFreeAt = Math.Max(_storeFreeAt, Now) + 1 / network.TotalRequests + bytes / network.TotalBandwidth;
        return Math.Max(_storeFreeAt - Now, network.Latency + bytes / network.Bandwidth);
    }

    /// <summary>Runs a process, which yields each wait at the time that it begins.</summary>
    public void Start(IEnumerable<double> process)
    {
        var waits = process.GetEnumerator();
        Resume();

        void Resume()
        {
            if (waits.MoveNext())
                After(waits.Current, Resume);
        }
    }

    public void RunUntil(Func<bool> isOver)
    {
        while (!isOver() && _events.TryDequeue(out var action, out var due))
        {
            Now = due.Time;
            action();
        }
    }
}
