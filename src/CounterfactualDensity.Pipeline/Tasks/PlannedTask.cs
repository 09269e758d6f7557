using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Tasks;

internal enum TaskKind
{
    Prepare,
    Propensity,
    Nuisance,
    Sums,
    Candidate,
    Effect,
}

/// <summary>
/// One node of the task graph. It is done when the store holds its key and all its parts. It may run twice, and then
/// writes the same bytes.
/// </summary>
/// <param name="Name">For people, like "nuisance cd4 fold 2". It holds no row's values.</param>
/// <param name="Needs">The keys of the tasks that must be done first. Tasks with the same needs share one list.</param>
/// <param name="Compute">
/// Stores the parts, and returns the artifact that is then stored under <paramref name="Key"/>.
/// </param>
internal sealed record PlannedTask(
    ContentKey Key,
    TaskKind Kind,
    string Name,
    IReadOnlyList<ContentKey> Needs,
    Func<ITaskContext, byte[]> Compute
)
{
    /// <summary>Further artifacts that it writes: prepare's columns, or the sums of each subgroup.</summary>
    public IReadOnlyList<ContentKey> Parts { get; init; } = [];

    /// <summary>
    /// The <see cref="Storage.Bundle"/> in which its artifact rests, if it has no parts and only the aggregation reads
    /// it.
    /// </summary>
    public ContentKey? Bundle { get; init; }
}
