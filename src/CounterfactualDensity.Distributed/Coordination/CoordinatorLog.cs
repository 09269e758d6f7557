using CounterfactualDensity.Distributed.Observability;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;
using Microsoft.Extensions.Logging;

namespace CounterfactualDensity.Distributed.Coordination;

/// <summary>What a coordinator logs. None of it holds a row's values or a secret.</summary>
internal static partial class CoordinatorLog
{
    [LoggerMessage(LogLevel.Information, "Driving run {Run}, after {Takeovers} takeovers.")]
    public static partial void RunTakenUp(this ILogger log, string run, int takeovers);

    public static void NoteEnd(this ILogger log, RunStatus run)
    {
        var level = run.State is RunState.Partial or RunState.Failed ? LogLevel.Error : LogLevel.Information;
        var reason = LogText.Plain(run.Reason);
        log.RunEnded(level, run.Id, run.State, reason);
    }

    [LoggerMessage(LogLevel.Information, "Run {Run} was cancelled, or taken over by another coordinator.")]
    public static partial void RunLeft(this ILogger log, string run);

    [LoggerMessage(LogLevel.Error, "Run {Run} met an unexpected error: {Trace}")]
    public static partial void RunCrashed(this ILogger log, string run, string trace);

    [LoggerMessage(LogLevel.Warning, "Run {Run}: retrying {Kind} task {Task} ({Setback}): {Reason}")]
    public static partial void TaskRetried(
        this ILogger log,
        string run,
        TaskKind kind,
        ContentKey task,
        Setback setback,
        string reason
    );

    [LoggerMessage(LogLevel.Error, "Run {Run}: {Kind} task {Task} failed: {Reason}")]
    public static partial void TaskFailed(this ILogger log, string run, TaskKind kind, ContentKey task, string reason);

    [LoggerMessage(LogLevel.Warning, "Run {Run}: artifact {Artifact} is missing or damaged, and will be recomputed.")]
    public static partial void ArtifactDamaged(this ILogger log, string run, ContentKey artifact);

    [LoggerMessage(LogLevel.Warning, "Run {Run}: a message with {Tasks} tasks was lost, and will be sent again.")]
    public static partial void BatchLost(this ILogger log, string run, int tasks);

    [LoggerMessage(LogLevel.Warning, "The store cannot be reached: {Cause}")]
    public static partial void StoreUnreachable(this ILogger log, string cause);

    [LoggerMessage("Run {Run} ended: {State}. {Reason}")]
    private static partial void RunEnded(this ILogger log, LogLevel level, string run, RunState state, string reason);
}
