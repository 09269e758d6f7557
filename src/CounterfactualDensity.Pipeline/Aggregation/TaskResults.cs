using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>How a run's tasks ended: each has an artifact in the store, or a reason why not.</summary>
internal sealed record TaskResults(ITaskContext Context, IReadOnlyDictionary<ContentKey, string> Failures)
{
    /// <summary>The reason of the first of these tasks that failed, or null.</summary>
    public string? FailureOf(IEnumerable<ContentKey> tasks) =>
        tasks.Select(Failures.GetValueOrDefault).FirstOrDefault(reason => reason is not null);

    public T Read<T>(PlannedTask task, Func<BinaryReader, T> read) => Binary.Decode(Context.Read(task), read);
}
