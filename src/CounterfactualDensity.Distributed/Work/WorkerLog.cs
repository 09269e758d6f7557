using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;
using Microsoft.Extensions.Logging;

namespace CounterfactualDensity.Distributed.Work;

/// <summary>What a worker logs. None of it holds a row's values or a secret.</summary>
internal static partial class WorkerLog
{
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

    [LoggerMessage(LogLevel.Error, "Run {Run}: task {Task} threw {Trace}")]
    public static partial void TaskThrew(this ILogger log, string run, ContentKey task, string trace);

    [LoggerMessage(LogLevel.Warning, "Run {Run}: declined its tasks: {Reason}")]
    public static partial void BatchDeclined(this ILogger log, string run, string reason);

    [LoggerMessage(
        LogLevel.Warning,
        "Run {Run}: handed its tasks back, since the store or the disk cannot be used: {Reason}"
    )]
    public static partial void BatchBlocked(this ILogger log, string run, string reason);

    [LoggerMessage(
        LogLevel.Warning,
        "Run {Run}: the broker took back a batch that outlasted its consumer_timeout, or whose connection broke. "
            + "It is computed all the same."
    )]
    public static partial void BatchTakenBack(this ILogger log, string run);

    [LoggerMessage(LogLevel.Warning, "Dropped a malformed message.")]
    public static partial void MessageMalformed(this ILogger log);

    [LoggerMessage(LogLevel.Information, "Draining: {Batches} batches in hand.")]
    public static partial void Draining(this ILogger log, int batches);
}
