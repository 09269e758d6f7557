using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Distributed.Schedules;

/// <summary>A scheduled run comes in by the same doors as a submitted one.</summary>
internal sealed class CoordinatorRuns(DataIntake intake, RunBook book, Planner planner) : IScheduledRuns
{
    public void CheckLocation(Study study)
    {
        const string Advice =
            "A schedule reads its data afresh for each run, so data: must be a folder or "
            + "blob URL inside the coordinator's --data-locations, as the coordinator sees it.";
        if (Uploads.HashIn(study.Data.Location) is not null)
            throw new InputException($"Uploaded data never changes. {Advice}");
        try
        {
            intake.CheckAllowed(study.Data.Location);
        }
        catch (InputException) when (!study.Data.Location.Contains('?', StringComparison.Ordinal))
        {
            throw new InputException($"The coordinator may not read {study.Data.Location}. {Advice}");
        }
    }

    public string Snapshot(Study study) => intake.Resolve(study).DataHash;

    public RunEnd? Follow(string run, Study study, string dataHash)
    {
        var status = book.Start(new RunRequest(study, dataHash, study.Boosting ?? planner.BestEngine), run);
        return status.State switch
        {
            RunState.Finished => new RunEnd(FiringState.Finished, null, book.Results(run)),
            RunState.Partial => new RunEnd(
                FiringState.Partial,
                status.Failures is [var first, ..] ? first.Reason : null,
                book.Results(run)
            ),
            RunState.Failed => new RunEnd(FiringState.Failed, status.Reason, null),
            RunState.Cancelled => new RunEnd(FiringState.Cancelled, null, null),
            _ => null,
        };
    }

    public void Cancel(string run) => book.Cancel(run);
}
