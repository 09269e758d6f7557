using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Running;

/// <summary>Tells whose fault an exception is.</summary>
internal static class TaskFaults
{
    public static TaskOutcome OutcomeOf(ContentKey key, Exception error) =>
        Unwrapped(error) switch
        {
            DamagedArtifactException damage => new(key, TaskVerdict.InputDamaged, damage.Message)
            {
                Damaged = damage.Key,
            },
            InputException input => new(key, TaskVerdict.BadInput, input.Message),
            OutOfMemoryException => new(key, TaskVerdict.OutOfMemory, $"it {MemoryGuard.Shortage}"),
            var fault when IsUnavailable(fault) => new(key, TaskVerdict.Unavailable, fault.Message),
            var other => new(key, TaskVerdict.Failed, ErrorText.Message(other)) { Trace = ErrorText.Trace(other) },
        };

    /// <summary>Whether the store or the disk is at fault, which may pass.</summary>
    public static bool IsUnavailable(Exception error) =>
        error is IOException and not EndOfStreamException or UnauthorizedAccessException;

    /// <summary>The cause itself, where a parallel loop has wrapped it.</summary>
    public static Exception Unwrapped(Exception error) =>
        error is AggregateException { InnerException: { } inner } ? Unwrapped(inner) : error;
}
