using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Running;

namespace CounterfactualDensity.Distributed.Coordination;

/// <summary>Turns what the reconciler and the fleet know of a run into its status.</summary>
/// <param name="earlier">The status as the last owner left it.</param>
internal sealed class StatusWriter(RunStatus earlier, Fleet fleet)
{
    public RunStatus Updated(RunStatus status, Reconciler reconciler, string? trouble)
    {
        var queue = fleet.Queue;
        var progress = reconciler.Progress;
        var workers = fleet.Workers;
        return status with
        {
            Progress = ReportedKinds.Of(progress.Kinds),
            Tasks = SinceSubmission(reconciler.Tallies),
            Failures =
                progress.Failed == status.Failures.Sum(failure => failure.Tasks)
                    ? status.Failures
                    :
                    [
                        .. reconciler
                            .Failures.CountBy(failure => failure.Value)
                            .Take(100)
                            .Select(reason => new TaskFailure(reason.Key, reason.Value)),
                    ],
            Workers = workers,
            Notice =
                reconciler.IsSettled ? null
                : queue is null ? "The broker cannot be reached."
                : queue.Alarm is { } alarm ? $"The broker takes no messages, since it is {alarm}."
                : workers == 0 ? "No worker is attached."
                : trouble,
        };
    }

    /// <summary>What this run computed under an earlier coordinator is found in the store, yet is no reuse.</summary>
    public TaskTally[] SinceSubmission(IReadOnlyList<TaskTally> tallies) =>
        [
            .. ReportedKinds
                .Of(tallies)
                .Select(now =>
                    earlier.Tasks.FirstOrDefault(before => before.Kind == now.Kind) is { } before
                    && Math.Min(now.Reused, before.Reused) is var reused
                        ? now with
                        {
                            Computed = now.Computed + now.Reused - reused,
                            Reused = reused,
                            Seconds = now.Seconds + before.Seconds,
                        }
                        : now
                ),
        ];
}
