using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Running;

/// <summary>Tasks to run in order on one thread: one costly task, or cheap neighbours.</summary>
/// <param name="Repairs">Whether to compute and replace what the store seems to have.</param>
internal sealed record TaskBatch(IReadOnlyList<PlannedTask> Tasks, bool Repairs)
{
    public const int Largest = 64;

    public static bool IsCheap(TaskKind kind) => kind is TaskKind.Candidate or TaskKind.Effect or TaskKind.Summary;
}
