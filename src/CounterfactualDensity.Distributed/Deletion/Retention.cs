using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace CounterfactualDensity.Distributed.Deletion;

/// <summary>
/// Deletes each run a fixed time after its end, and each upload once it is that old and has no run left. So nothing
/// younger than the period is ever lost. Any number of coordinators may do this at once.
/// </summary>
internal sealed partial class Retention(
    TimeSpan period,
    IStore store,
    RunBook book,
    RunCatalog catalog,
    UploadOwners owners,
    RunDeletion runs,
    UploadDeletion uploads,
    Audit audit,
    TimeProvider clock,
    ILogger<Retention> log
) : BackgroundService
{
    private const string Actor = "retention";

    /// <exception cref="IOException">Something is left. The next pass tries it again.</exception>
    public void Enforce()
    {
        var now = clock.GetUtcNow();
        var cutoff = period < now - DateTimeOffset.UnixEpoch ? now - period : DateTimeOffset.UnixEpoch;
        var removal = new Removal(store);
        DeleteRuns(cutoff, removal);
        var old = owners.All(_ => true).Where(held => held.Received < cutoff);
        foreach (var held in uploads.DeleteUnused(old, removal))
            audit.Record("delete_upload", Actor, held.Team, held.Hash);
        removal.ThrowIfAnyLeft();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(Math.Clamp(period.TotalSeconds / 10, 1, 3600)), clock);
        do
        {
            try
            {
                await Task.Run(Enforce, stoppingToken).WaitAsync(stoppingToken);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                LogFailed(TaskFaults.IsUnavailable(error) ? error.Message : ErrorText.Message(error));
            }
        } while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    private void DeleteRuns(DateTimeOffset cutoff, Removal removal)
    {
        var old = catalog.All().Where(run => run.HasEnded && run.Submitted < cutoff.ToUnixTimeMilliseconds());
        foreach (var team in old.GroupBy(run => run.Team))
        {
            try
            {
                DeleteRuns(team, runs.SchedulesOf(name => name == team.Key), cutoff, removal);
            }
            catch (ConflictException obstacle)
            {
                LogFailed(obstacle.Message);
            }
        }
    }

    private void DeleteRuns(
        IEnumerable<CatalogEntry> old,
        IReadOnlyList<StoredSchedule> scheduled,
        DateTimeOffset cutoff,
        Removal removal
    )
    {
        foreach (var run in old.Select(entry => book.Find(entry.Id)).OfType<RunStatus>())
        {
            if (run.Ended >= cutoff || RunDeletion.IsLive(run, scheduled))
                continue;
            runs.Delete([run], scheduled, removal);
            if (book.Find(run.Id) is null)
                audit.Record("delete_run", Actor, run.Team, run.Id);
        }
    }

    [LoggerMessage(
        LogLevel.Error,
        "The retention period could not be enforced in full, and will be tried again: {Cause}"
    )]
    private partial void LogFailed(string cause);
}
