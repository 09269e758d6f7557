using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Tests.Versions;

/// <summary>One fixed study's fingerprints, and the algorithm versions that gave them.</summary>
/// <param name="Runs">One for each seed.</param>
internal sealed record StudyFingerprints(Dictionary<TaskKind, int> Versions, Dictionary<TaskKind, Fingerprint>[] Runs)
{
    /// <summary>
    /// The kinds whose results differ in most runs. Other rounding may now and then flip a tree's split in one run,
    /// whereas another algorithm shows in all.
    /// </summary>
    public IEnumerable<TaskKind> ChangedSince(StudyFingerprints recorded) =>
        recorded.Versions.Keys.Where(kind =>
            2 * Runs.Zip(recorded.Runs).Count(runs => !runs.First[kind].Matches(runs.Second[kind])) > Runs.Length
        );

    /// <summary>The kinds that write something else under the same keys.</summary>
    public IEnumerable<TaskKind> StaleSince(StudyFingerprints recorded) =>
        ChangedSince(recorded)
            .Where(kind => !VersionsInKeyOf(kind).Any(held => Versions[held] > recorded.Versions[held]));

    // Prepare's version is in no other key: tasks name its columns by their content.
    private static TaskKind[] VersionsInKeyOf(TaskKind kind) =>
        kind switch
        {
            TaskKind.Nuisance => [kind, TaskKind.Propensity],
            TaskKind.Sums => [kind, .. VersionsInKeyOf(TaskKind.Nuisance)],
            TaskKind.Candidate or TaskKind.Effect or TaskKind.Summary => [kind, .. VersionsInKeyOf(TaskKind.Sums)],
            _ => [kind],
        };
}
