using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Reporting.Comparison;

namespace CounterfactualDensity.Distributed.Schedules;

/// <param name="Results">Given when the state is finished or partial.</param>
internal sealed record RunEnd(FiringState State, string? Reason, StudyResults? Results);

/// <summary>
/// What schedules need of the coordinator. Calls block, and an <see cref="IOException"/> is worth another try.
/// </summary>
internal interface IScheduledRuns
{
    /// <exception cref="Data.InputException">The data is not at a location that the operator allows.</exception>
    void CheckLocation(Study study, string team);

    /// <inheritdoc cref="FitCheck.Run"/>
    string? CheckFit(Study study, string team, CancellationToken cancellation);

    /// <summary>Copies one version of the data into the store, and returns its hash.</summary>
    /// <exception cref="Data.InputException">The data is missing, or its location is not allowed.</exception>
    string Snapshot(Study study, RunOrigin origin);

    /// <summary>Submits the run unless it exists. Returns how it ended, or null while it runs.</summary>
    RunEnd? Follow(string run, Study study, string dataHash, RunOrigin origin);

    /// <summary>Null if the run's files are gone.</summary>
    Provenance? ProvenanceOf(string run);

    void Cancel(string run);
}
