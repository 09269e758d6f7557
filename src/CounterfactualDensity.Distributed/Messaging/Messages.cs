using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Messaging;

// Messages carry keys, never data. Any of them may be lost or come twice: they only make the coordinator prompt.

/// <summary>Asks a worker to run tasks in order on one slot.</summary>
/// <param name="Batch">Names this attempt; the tasks' keys name the work.</param>
/// <param name="Alone">Whether to leave the worker's other slots empty, so that a crash has one suspect.</param>
internal sealed record ComputeBatch(
    string Run,
    Guid Batch,
    string AlgorithmVersion,
    IReadOnlyList<ContentKey> Tasks,
    bool Repairs,
    bool Alone
);

internal enum BatchEvent
{
    /// <summary>A worker has it, running or waiting for a slot.</summary>
    Held,

    /// <summary>Its first task is about to run.</summary>
    Started,

    /// <summary>What it computed is stored. A task with no outcome was not tried.</summary>
    Finished,

    /// <summary>The broker delivered it again, so whoever had it died, lost its connection or took too long.</summary>
    Interrupted,

    /// <summary>This worker would not compute what the coordinator planned.</summary>
    Declined,
}

internal sealed record BatchReport(string Run, Guid Batch, BatchEvent Event)
{
    public IReadOnlyList<TaskOutcome> Outcomes { get; init; } = [];

    /// <summary>Why it was declined.</summary>
    public string? Reason { get; init; }
}

/// <summary>
/// Sent to every coordinator when something happens to a batch, and at a steady beat with all that the worker holds.
/// </summary>
/// <param name="Slots">Zero while it drains.</param>
internal sealed record WorkerReport(string Worker, int Slots, IReadOnlyList<BatchReport> Batches)
{
    public static readonly TimeSpan Beat = TimeSpan.FromSeconds(2);
}

/// <summary>
/// Sent to every coordinator at a steady beat by one that drives runs, so that none has to ask the store who is alive.
/// </summary>
/// <param name="Runs">The ids of those that it drives.</param>
/// <param name="HasNews">
/// Whether it has cancelled or handed back a run, which only the store can tell more about.
/// </param>
internal sealed record CoordinatorReport(string Coordinator, IReadOnlyList<string> Runs, bool HasNews);
