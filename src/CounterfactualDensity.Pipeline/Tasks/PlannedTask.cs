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
    Summary,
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

    /// <summary>Neighbours that agree in this may be handed out together. By default those of one bundle do.</summary>
    public ContentKey? Batch
    {
        get => field ?? Bundle;
        init;
    }

    /// <summary>Whether its batch shares one pass over the rows, which each piece of the batch would repeat.</summary>
    public bool SharesPass { get; init; }

    /// <summary>Whether it only saves time or room, so that the run goes on if it fails.</summary>
    public bool IsOptional { get; init; }

    /// <summary>Null where the plan does not know it.</summary>
    public MemoryNeed? Memory { get; init; }
}
