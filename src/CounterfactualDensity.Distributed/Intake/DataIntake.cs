using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.StudyFiles;

namespace CounterfactualDensity.Distributed.Intake;

/// <summary>
/// The only way in for data: an upload, or a snapshot of a location that the operator has configured.
/// </summary>
internal sealed class DataIntake(Uploads uploads, UploadOwners owners, IntakeSettings settings, TimeProvider clock)
{
    private const int LongestSource = 500;

    public static Study Parse(Submission submission)
    {
        var study = StudyFile.Parse(
            submission.Study ?? throw new InputException("The request needs the text of a study file under \"study\"."),
            "study"
        );
        return submission.Data is null ? study : study with { Data = study.Data with { Location = submission.Data } };
    }

    /// <summary>The same for another team's upload as for one that does not exist.</summary>
    public static InputException NoSuchUpload() =>
        new("The store has no such upload; it may have been pruned or deleted. Upload the data again.");

    public void CheckAllowed(string location, string team)
    {
        if (Uploads.HashIn(location) is null)
            Covering(location, team);
    }

    /// <summary>Fixes the data's bytes, which could otherwise change during a run, and gives their hash.</summary>
    public string Resolve(string location, RunOrigin origin)
    {
        if (Uploads.HashIn(location) is { } hash)
            return owners.MayUse(hash, origin.Team) ? hash : throw NoSuchUpload();
        using var copy = new Scratch();
        Covering(location, origin.Team).Copy(location, copy.Data, settings.MostUploadBytes);
        return Keep(copy, location, origin);
    }

    /// <summary>Copies a location that the team may read, and keeps nothing of it in the store.</summary>
    public void CopyTo(string location, string team, string destination, long mostBytes) =>
        Covering(location, team).Copy(location, destination, mostBytes);

    /// <param name="isArchive">Whether the content is a tar file of parts.</param>
    /// <param name="name">What the sender calls it, for the list of uploads.</param>
    public async Task<Upload> UploadAsync(
        Stream content,
        bool isArchive,
        string? name,
        RunOrigin origin,
        CancellationToken cancellation
    )
    {
        using var copy = new Scratch();
        long bytes;
        await using (var file = isArchive ? Scratch.NewFile() : File.Create(copy.Data))
        {
            await content.CopyToAsync(file, cancellation);
            bytes = file.Length;
            file.Position = 0;
            if (bytes == 0)
                throw new InputException("The data file is empty.");
            if (isArchive)
                PartsArchive.Unpack(file, copy.Data);
        }

        return new Upload(Uploads.LocationOf(Keep(copy, name, origin)), bytes);
    }

    private string Keep(Scratch copy, string? source, RunOrigin origin)
    {
        source = source?.Length > LongestSource ? source[^LongestSource..] : source;
        return uploads.Add(copy, hash =>
            owners.Add(new Ownership(hash, origin.Team, origin.Owner, source, clock.GetUtcNow()))
        );
    }

    private DataLocation Covering(string location, string team)
    {
        if (BlobAccess.IsUrl(location) && location.Contains('?', StringComparison.Ordinal))
        {
            throw new InputException(
                "Leave the SAS token out of the study's data URL, which is stored with the results. "
                    + "The coordinator uses its own credential."
            );
        }

        // The same answer whether or not the place exists.
        return settings.DataLocationsOf(team).FirstOrDefault(allowed => allowed.Covers(location))
            ?? throw new InputException(
                "The study's data is neither an upload nor inside one of the data locations that your team may read. "
                    + "Upload it, or ask the operator to allow its place."
            );
    }
}
