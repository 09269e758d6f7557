using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>How a run's tasks ended: each has an artifact in the store, or a reason why not.</summary>
internal sealed record TaskResults(ITaskContext Context, IReadOnlyDictionary<ContentKey, string> Failures)
{
    /// <summary>Why the task failed, or one that it needs. Null if it did not, or if there is no such task.</summary>
    public string? FailureOf(PlannedTask? task) => task is null ? null : Failures.GetValueOrDefault(task.Key);

    public T Read<T>(PlannedTask task, Func<BinaryReader, T> read) => Binary.Decode(Context.Read(task), read);
}
