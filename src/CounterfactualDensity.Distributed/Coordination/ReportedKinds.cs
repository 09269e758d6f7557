using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Distributed.Coordination;

/// <summary>
/// A run's status counts its summary tasks among the effects. Released clients refuse a status that names a kind of
/// task which they do not know.
/// </summary>
internal static class ReportedKinds
{
    public static KindProgress[] Of(IEnumerable<KindProgress> kinds) =>
        [
            .. from kind in kinds
            group kind by Reported(kind.Kind) into same
            select new KindProgress(
                same.Key,
                same.Sum(own => own.Done),
                same.Sum(own => own.Failed),
                same.Sum(own => own.Total)
            ),
        ];

    public static TaskTally[] Of(IEnumerable<TaskTally> tallies) =>
        [
            .. from tally in tallies
            group tally by Reported(tally.Kind) into same
            select new TaskTally(
                same.Key,
                same.Sum(own => own.Computed),
                same.Sum(own => own.Reused),
                same.Sum(own => own.Failed),
                same.Sum(own => own.Seconds)
            ),
        ];

    private static TaskKind Reported(TaskKind kind) => kind == TaskKind.Summary ? TaskKind.Effect : kind;
}
