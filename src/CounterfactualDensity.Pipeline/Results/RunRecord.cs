using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Results;

/// <summary>Provenance: the content of run.json.</summary>
/// <param name="Version">The version of cfdensity.</param>
/// <param name="Tasks">One entry for each kind of task.</param>
internal sealed record RunRecord(
    string Version,
    RunRequest Request,
    DataRecord Data,
    DateTimeOffset Started,
    double Seconds,
    IReadOnlyList<TaskTally> Tasks
);

/// <param name="Seconds">Compute time, added over the tasks.</param>
internal sealed record TaskTally(TaskKind Kind, int Computed, int Reused, int Failed, double Seconds);

/// <param name="Detected">How the file was read, whether detected or set.</param>
/// <param name="Rows">The rows in the file, those left out included.</param>
internal sealed record DataRecord(ReadOptions Detected, long Rows, IReadOnlyList<ColumnRecord> Columns);

/// <param name="Type">number, date, category or identifier.</param>
internal sealed record ColumnRecord(string Name, string Type);
