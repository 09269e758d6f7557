using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Coordination;

internal enum Setback
{
    /// <summary>The task's code threw.</summary>
    Threw,

    /// <summary>The worker could not use the store or its disk.</summary>
    Unavailable,

    /// <summary>The worker died, or went silent, while it ran the task.</summary>
    WorkerLost,

    /// <summary>The worker met its limit on memory, and lives.</summary>
    OutOfMemory,
}

/// <summary>
/// The count of each task's failed attempts. It is ours, since what a broker counts differs between its versions.
/// </summary>
internal sealed class Attempts
{
    private readonly Dictionary<(ContentKey Task, Setback Kind), int> _counts = [];

    public static int Most(Setback kind) =>
        kind switch
        {
            Setback.Threw or Setback.OutOfMemory => 3,
            Setback.WorkerLost => 5,
            _ => 12,
        };

    /// <summary>Counts a failed attempt, and gives the wait before the next; null if that was the last.</summary>
    public TimeSpan? Fail(ContentKey task, Setback kind)
    {
        var count = _counts.GetValueOrDefault((task, kind)) + 1;
        _counts[(task, kind)] = count;
        return count >= Most(kind) ? null : TimeSpan.FromSeconds(Math.Min(0.25 * (1 << count), 60));
    }

    /// <summary>
    /// A lost worker casts suspicion on all that it ran. Suspects first leave their batches, then run alone, which
    /// clears the innocent.
    /// </summary>
    public bool LeavesBatch(ContentKey task) => _counts.ContainsKey((task, Setback.WorkerLost)) || RunsAlone(task);

    public bool RunsAlone(ContentKey task) =>
        _counts.GetValueOrDefault((task, Setback.WorkerLost)) >= 2 || _counts.ContainsKey((task, Setback.OutOfMemory));
}
