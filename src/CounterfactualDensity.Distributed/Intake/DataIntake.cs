using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.StudyFiles;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Distributed.Intake;

/// <summary>
/// The only way in for data: an upload, or a snapshot of a location that the operator has configured.
/// </summary>
internal sealed class DataIntake(Uploads uploads, IntakeSettings settings, Planner planner)
{
    public static Study Parse(Submission submission)
    {
        var study = StudyFile.Parse(
            submission.Study ?? throw new InputException("The request needs the text of a study file under \"study\"."),
            "study"
        );
        return submission.Data is null ? study : study with { Data = study.Data with { Location = submission.Data } };
    }

    public void CheckAllowed(string location)
    {
        if (Uploads.HashIn(location) is null)
            Covering(location);
    }

    /// <summary>Fixes what could otherwise change during a run: the data's bytes and the boosting engine.</summary>
    public RunRequest Resolve(Study study)
    {
        var hash = Uploads.HashIn(study.Data.Location);
        if (hash is null)
        {
            var source = Covering(study.Data.Location);
            using var copy = new Scratch();
            source.Copy(study.Data.Location, copy.Data, settings.MostUploadBytes);
            hash = uploads.Add(copy);
        }
        else if (!uploads.Has(hash))
        {
            throw new InputException("The store has no such upload; it may have been pruned. Upload the data again.");
        }

        return new RunRequest(study, hash, study.Boosting ?? planner.BestEngine);
    }

    /// <param name="isArchive">Whether the content is a tar file of parts.</param>
    public async Task<Upload> UploadAsync(Stream content, bool isArchive, CancellationToken cancellation)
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

        return new Upload(Uploads.LocationOf(uploads.Add(copy)), bytes);
    }

    private DataLocation Covering(string location)
    {
        if (BlobAccess.IsUrl(location) && location.Contains('?', StringComparison.Ordinal))
        {
            throw new InputException(
                "Leave the SAS token out of the study's data URL, which is stored with the results. "
                    + "The coordinator uses its own credential."
            );
        }

        // The same answer whether or not the place exists.
        return settings.DataLocations.FirstOrDefault(allowed => allowed.Covers(location))
            ?? throw new InputException(
                "The study's data is neither an upload nor inside one of the coordinator's data locations. "
                    + "Upload it, or ask the operator to add its place to --data-locations."
            );
    }
}
