using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Tasks;

/// <summary>
/// The version of each kind of task. Raise one whenever that task could write other bytes from the same inputs: its
/// keys change, and with them the keys of all that is computed from it, so no stale artifact is ever reused.
/// </summary>
internal static class Algorithm
{
    /// <summary>Processes work on one run only if they agree on this.</summary>
    public static string Version { get; } = string.Join('.', Enum.GetValues<TaskKind>().Select(VersionOf));

    public static ContentKey Key(TaskKind kind, params IEnumerable<object?> inputs) =>
        ContentKey.Of([(int)kind, VersionOf(kind), .. inputs]);

    private static int VersionOf(TaskKind kind) =>
        kind switch
        {
            TaskKind.Prepare => 10,
            TaskKind.Propensity => 4,
            TaskKind.Nuisance => 4,
            TaskKind.Sums => 4,
            TaskKind.Candidate => 4,
            TaskKind.Effect => 2,
            TaskKind.Summary => 1,
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };
}
