using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Reporting.Comparison;
using CounterfactualDensity.Reporting.Output;

namespace CounterfactualDensity.Distributed.Schedules;

/// <summary>A scheduled run comes in by the same doors as a submitted one.</summary>
internal sealed class CoordinatorRuns(DataIntake intake, RunStarter starter, RunBook book, Audit audit, FitCheck fit)
    : IScheduledRuns
{
    public void CheckLocation(Study study, string team)
    {
        const string Advice =
            "A schedule reads its data afresh for each run, so data: must be a folder or "
            + "blob URL inside those of the coordinator's --data-locations that your team may read, "
            + "as the coordinator sees it.";
        if (Uploads.HashIn(study.Data.Location) is not null)
            throw new InputException($"Uploaded data never changes. {Advice}");
        try
        {
            intake.CheckAllowed(study.Data.Location, team);
        }
        catch (InputException) when (!study.Data.Location.Contains('?', StringComparison.Ordinal))
        {
            throw new InputException($"The coordinator may not read {study.Data.Location}. {Advice}");
        }
    }

    public string? CheckFit(Study study, string team, CancellationToken cancellation) =>
        fit.Run(study, team, cancellation);

    public string Snapshot(Study study, RunOrigin origin)
    {
        var hash = intake.Resolve(study.Data.Location, origin);
        audit.Record("start_scheduled_run", origin.Owner, origin.Team, $"{origin.Schedule}@{hash}");
        return hash;
    }

    public RunEnd? Follow(string run, Study study, string dataHash, RunOrigin origin)
    {
        var status = starter.Start(study, dataHash, origin, run);
        return status.State switch
        {
            RunState.Finished => new RunEnd(FiringState.Finished, null, book.Results(status)),
            RunState.Partial => new RunEnd(
                FiringState.Partial,
                status.Reason ?? (status.Failures is [var first, ..] ? first.Reason : null),
                book.Results(status)
            ),
            RunState.Failed => new RunEnd(FiringState.Failed, status.Reason, null),
            RunState.Cancelled => new RunEnd(FiringState.Cancelled, status.Reason, null),
            _ => null,
        };
    }

    public Provenance? ProvenanceOf(string run)
    {
        using var json = book.Find(run) is { } status ? book.OpenFile(status, OutputFiles.Run) : null;
        return json is null ? null : Provenance.Read(json);
    }

    public void Cancel(string run) => book.Cancel(run, "Its schedule was removed.");
}
