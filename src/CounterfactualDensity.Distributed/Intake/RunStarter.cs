using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Distributed.Intake;

/// <summary>The only way in for a run, submitted or scheduled, so that none escapes the operator's rules.</summary>
internal sealed class RunStarter(
    RunBook book,
    UploadOwners owners,
    IntakeSettings settings,
    Planner planner,
    ReadingChoice reading
)
{
    /// <summary>Starts a run. If the team has a run with this id, that one stands.</summary>
    /// <exception cref="InputException">The id is another team's, or the team does not hold the data.</exception>
    public RunStatus Start(Study study, string dataHash, RunOrigin origin, string? id = null)
    {
        var run = (id is null ? null : book.Find(id)) ?? StartNew(study, dataHash, origin, id);
        return run.Team == origin.Team ? run : throw IdTaken(run.Id);
    }

    /// <summary>Starts a new run of an earlier one's study, on the same bytes and for the same team.</summary>
    public RunStatus Repeat(RunStatus earlier, string owner)
    {
        var request = book.Request(earlier.Id)?.ToRequest()
            ?? throw new InputException("That run's study is missing from the store. Submit it again.");
        return owners.MayUse(request.DataHash, earlier.Team)
            ? Start(request.Study, request.DataHash, new RunOrigin(earlier.Team, owner))
            : throw DataIntake.NoSuchUpload();
    }

    /// <summary>Refuses a repeated request whose id names a run of something else.</summary>
    public void CheckIsRunOf(RunStatus run, Study study)
    {
        var stored = book.Request(run.Id)?.ToRequest().Study;
        if (
            stored is null
            || StoredRequest.TextOf(settings.Floored(stored)) != StoredRequest.TextOf(settings.Floored(study))
        )
            throw IdTaken(run.Id);
    }

    /// <summary>What to tell whoever submits this study, if it will not run as it is written.</summary>
    private string? WarningFor(Study study) =>
        study.MinimumCell < settings.MinimumCellFloor
            ? $"minimum_cell was raised from {study.MinimumCell} to {settings.MinimumCellFloor}, "
                + "the least that this cluster allows."
            : null;

    private static InputException IdTaken(string id) =>
        new($"The id {id} belongs to a run of another study. Choose another, or leave it out.");

    private RunStatus StartNew(Study study, string dataHash, RunOrigin origin, string? id)
    {
        var request = reading.For(
            new RunRequest(settings.Floored(study), dataHash, study.Boosting ?? planner.BestEngine)
        );
        var run = book.Start(request, id, origin, WarningFor(study));
        // A deletion marks the data and then looks for live runs. So either it sees this run, or this sees its mark.
        if (run.Team != origin.Team || owners.MayUse(dataHash, origin.Team))
            return run;
        book.Cancel(run.Id, "Its data was deleted as it started.");
        throw DataIntake.NoSuchUpload();
    }
}
