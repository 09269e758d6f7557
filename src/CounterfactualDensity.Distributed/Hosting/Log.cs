using CounterfactualDensity.Distributed.Coordination;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;
using Microsoft.Extensions.Logging;

namespace CounterfactualDensity.Distributed.Hosting;

/// <summary>What the coordinator and the workers log. None of it holds a row's values or a secret.</summary>
internal static partial class Log
{
    /// <summary>A reason may name a user's column, which must not steer a terminal or forge a line.</summary>
    public static string Plain(string? text) =>
        string.Concat((text ?? "").Select(character => char.IsControl(character) ? ' ' : character));

    [LoggerMessage(LogLevel.Information, "Driving run {Run}, after {Takeovers} takeovers.")]
    public static partial void RunTakenUp(this ILogger log, string run, int takeovers);

    [LoggerMessage(LogLevel.Information, "Run {Run} ended: {State}.")]
    public static partial void RunEnded(this ILogger log, string run, RunState state);

    [LoggerMessage(LogLevel.Information, "Run {Run} was cancelled, or taken over by another coordinator.")]
    public static partial void RunLeft(this ILogger log, string run);

    [LoggerMessage(LogLevel.Error, "Run {Run} met an unexpected error.")]
    public static partial void RunCrashed(this ILogger log, string run, Exception error);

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

    [LoggerMessage(LogLevel.Warning, "The broker cannot be reached: {Cause}")]
    public static partial void BrokerUnreachable(this ILogger log, string cause);

    [LoggerMessage(LogLevel.Warning, "The store cannot be reached: {Cause}")]
    public static partial void StoreUnreachable(this ILogger log, string cause);

    [LoggerMessage(LogLevel.Information, "Worker {Worker} has {Slots} slots and algorithm version {Version}.")]
    public static partial void WorkerStarted(this ILogger log, string worker, int slots, string version);

    [LoggerMessage(
        LogLevel.Information,
        "Run {Run}: finished {Tasks} tasks, the first {Kind} task {Task}, in {Seconds:F3} s."
    )]
    public static partial void BatchFinished(
        this ILogger log,
        string run,
        int tasks,
        TaskKind kind,
        ContentKey task,
        double seconds
    );

    [LoggerMessage(LogLevel.Warning, "Run {Run}: declined its tasks: {Reason}")]
    public static partial void BatchDeclined(this ILogger log, string run, string reason);

    [LoggerMessage(
        LogLevel.Warning,
        "Run {Run}: handed its tasks back, since the store or the disk cannot be used: {Reason}"
    )]
    public static partial void BatchBlocked(this ILogger log, string run, string reason);

    [LoggerMessage(LogLevel.Warning, "Dropped a malformed message.")]
    public static partial void MessageMalformed(this ILogger log);

    [LoggerMessage(LogLevel.Information, "Draining: {Batches} batches in hand.")]
    public static partial void Draining(this ILogger log, int batches);
}
