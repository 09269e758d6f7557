using System.Diagnostics;
using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Running;

/// <summary>Runs tasks against a store, in either runner.</summary>
/// <param name="Data">Gives a local path to the run's data. Null where rows must never be read.</param>
internal sealed record TaskContext(ArtifactStore Artifacts, ValueCache Cache, Func<string>? Data, CancellationToken Cancellation) : ITaskContext
{
    /// <summary>Whether writes replace what is stored. Where one of a task's artifacts is damaged, others may be.</summary>
    public bool Repairs { get; init; }

    public ArraySegment<byte> Read(ContentKey key)
    {
        Cancellation.ThrowIfCancellationRequested();
        return Artifacts.Read(key);
    }

    public void Write(ContentKey key, ReadOnlyMemory<byte> content) => Artifacts.Write(key, content.Span, Repairs);

    public T Cached<T>(ContentKey key, Func<(T Value, long Bytes)> load) where T : class => Cache.Get(key, load);

    public string LocalData() => Data?.Invoke() ?? throw new InvalidOperationException("Only a task may read the data.");

    /// <summary>Computes the task and stores its artifact last, after its parts. Only cancellation is thrown.</summary>
    public TaskOutcome Execute(PlannedTask task)
    {
        Cancellation.ThrowIfCancellationRequested();
        var started = Stopwatch.GetTimestamp();
        try
        {
            Write(task.Key, task.Compute(this));
            return new TaskOutcome(task.Key, TaskVerdict.Done) { Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds };
        }
        catch (Exception error)
        {
            Cancellation.ThrowIfCancellationRequested();
            return OutcomeOf(task.Key, error);
        }
    }

    public static TaskOutcome OutcomeOf(ContentKey key, Exception error) => Unwrapped(error) switch
    {
        DamagedArtifactException damage => new(key, TaskVerdict.InputDamaged, damage.Message) { Damaged = damage.Key },
        InputException input => new(key, TaskVerdict.BadInput, input.Message),
        var fault when IsUnavailable(fault) => new(key, TaskVerdict.Unavailable, fault.Message),
        var other => new(key, TaskVerdict.Failed, other.Message),
    };

    /// <summary>Whether the store or the disk is at fault, which may pass.</summary>
    public static bool IsUnavailable(Exception error) => error is IOException and not EndOfStreamException or UnauthorizedAccessException;

    /// <summary>The cause itself, where a parallel loop has wrapped it.</summary>
    public static Exception Unwrapped(Exception error) => error is AggregateException { InnerException: { } inner } ? Unwrapped(inner) : error;
}
