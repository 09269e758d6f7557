using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Reporting.Wording;
using static System.FormattableString;

namespace CounterfactualDensity.Distributed.Intake;

/// <summary>One team's data set, as the API shows it.</summary>
/// <param name="Bytes">Null if the file was pruned, and only what was computed from it is left.</param>
/// <param name="Runs">The ids of the team's runs on it, newest first.</param>
/// <param name="LiveRuns">How many of those have not ended.</param>
/// <param name="IsBeingDeleted">Whether a deletion is under way, or failed and must be repeated.</param>
internal sealed record UploadView(
    string Hash,
    string Team,
    string? Owner,
    string? Source,
    DateTimeOffset Received,
    long? Bytes,
    IReadOnlyList<string> Runs,
    int LiveRuns,
    bool IsBeingDeleted
)
{
    public const string UnfinishedDeletion = "Its deletion has not finished. If that has failed, delete it again.";

    public string Size() =>
        Bytes switch
        {
            null => "file pruned",
            < 1 << 20 => Invariant($"{Math.Ceiling(Bytes.Value / 1024.0):N0} kB"),
            _ => Invariant($"{Bytes / 1048576.0:N1} MB"),
        };

    public string Use() =>
        (Runs.Count == 0 ? "no run" : Labels.Count(Runs.Count, "run", "runs"))
        + (LiveRuns > 0 ? Invariant($" ({LiveRuns} live)") : "");
}

/// <summary>What patient data the store holds, whose it is and what uses it.</summary>
internal sealed class UploadList(Uploads uploads, UploadOwners owners, RunCatalog catalog)
{
    /// <summary>Newest first.</summary>
    public IReadOnlyList<UploadView> SeenBy(Caller caller)
    {
        var files = uploads.List().ToLookup(Pruning.HashOfUpload);
        var runs = catalog.All().ToLookup(run => (run.Upload, run.Team));
        return
        [
            .. owners
                .All(caller.Sees)
                .OrderByDescending(held => held.Received)
                .Select(held => new UploadView(
                    held.Hash,
                    held.Team,
                    held.Owner,
                    held.Source,
                    held.Received,
                    files[held.Hash].FirstOrDefault()?.Length,
                    [.. runs[(held.Hash, held.Team)].Select(run => run.Id)],
                    runs[(held.Hash, held.Team)].Count(run => !run.HasEnded),
                    held.IsBeingDeleted
                )),
        ];
    }
}
