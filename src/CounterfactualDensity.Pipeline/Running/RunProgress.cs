using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Running;

/// <param name="Done">Computed or reused.</param>
/// <param name="Failed">Those that failed, and those that need one that failed.</param>
internal sealed record KindProgress(TaskKind Kind, int Done, int Failed, int Total);

/// <param name="Kinds">The kinds that the plan has, in order. Until prepare is done that is prepare alone.</param>
internal sealed record RunProgress(IReadOnlyList<KindProgress> Kinds)
{
    public int Done => Kinds.Sum(kind => kind.Done);

    public int Failed => Kinds.Sum(kind => kind.Failed);

    public int Total => Kinds.Sum(kind => kind.Total);
}
