using CounterfactualDensity.Pipeline.Preparation;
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
)
{
    public string AlgorithmVersion { get; init; } = Algorithm.Version;
}

/// <param name="Seconds">Compute time, added over the tasks.</param>
internal sealed record TaskTally(TaskKind Kind, int Computed, int Reused, int Failed, double Seconds);
