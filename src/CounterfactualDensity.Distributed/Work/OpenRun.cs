using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Distributed.Work;

/// <summary>A run's plan as a worker derived it, kept between batches.</summary>
internal sealed class OpenRun(string id, StoredRequest stored, RunRequest request, IRunPlan plan, TimeProvider clock)
    : IDisposable
{
    private readonly Lock _expanding = new();
    private readonly CancellationTokenSource _ended = new();
    private Dictionary<ContentKey, PlannedTask>? _tasks;
    private long _left = clock.GetTimestamp();
    private int _batches;

    public string Id => id;

    public RunRequest Request => request;

    public string? Trace => stored.Trace;

    public DateTimeOffset Submitted => stored.Submitted;

    /// <summary>Set once the run is known to have been cancelled, or to have ended without this worker.</summary>
    public CancellationToken Ended => _ended.Token;

    /// <summary>The timestamp at which the store last showed the run to be live.</summary>
    public long Checked { get; set; }

    /// <summary>Zero while a batch of it runs.</summary>
    public TimeSpan Idle =>
        Volatile.Read(ref _batches) > 0 ? TimeSpan.Zero : clock.GetElapsedTime(Volatile.Read(ref _left));

    public PlannedTask? Find(ContentKey key, ITaskContext context)
    {
        if (key == plan.Prepare.Key)
            return plan.Prepare;
        if (plan.Reading.FirstOrDefault(task => task.Key == key) is { } reading)
            return reading;
        lock (_expanding)
            return (_tasks ??= plan.Expand(context).ToDictionary(task => task.Key)).GetValueOrDefault(key);
    }

    public void Enter() => Interlocked.Increment(ref _batches);

    public void Leave()
    {
        Volatile.Write(ref _left, clock.GetTimestamp());
        Interlocked.Decrement(ref _batches);
    }

    public void End() => _ended.Cancel();

    public void Dispose() => _ended.Dispose();
}
