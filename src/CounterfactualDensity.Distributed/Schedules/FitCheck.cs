using System.IO.Compression;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Distributed.Schedules;

/// <summary>
/// Checks a study against its data on the coordinator, which has little memory: one study at a time, on a private copy
/// of bounded size that is gone afterwards.
/// </summary>
internal sealed class FitCheck(DataIntake intake, IntakeSettings settings, Planner planner)
{
    public const long MostBytes = 512 << 20;

    /// <summary>A workbook's shared text is held whole, at several times its size.</summary>
    private const long MostUnzippedBytes = 128 << 20;

    private const string Unchecked = "The study was not checked against its data.";
    private const string Advice = "Run `cfdensity check` on it.";
    private const string TooLarge = $"{Unchecked} That is too large to check on the coordinator. {Advice}";

    private readonly Lock _turn = new();

    /// <summary>Null if the study fits. Otherwise a warning that says why that could not be told.</summary>
    /// <exception cref="InputException">The study does not fit.</exception>
    public string? Run(Study study, string team, CancellationToken cancellation)
    {
        try
        {
            using var scratch = new Scratch();
            var copy = Path.Combine(Directory.CreateDirectory(scratch.Data).FullName, NameOf(study.Data.Location));
            return Fetch(study.Data.Location, team, copy) ?? Check(study, copy, cancellation);
        }
        catch (Exception error) when (TaskFaults.IsUnavailable(error))
        {
            return $"{Unchecked} {error.Message}";
        }
    }

    /// <summary>The copy has the file's own name, since messages give it.</summary>
    private static string NameOf(string location)
    {
        var name = Path.GetFileName(location.TrimEnd('/'));
        return name is "" or "." or ".." || name.IndexOfAny(Path.GetInvalidFileNameChars()) >= 0 ? "data" : name;
    }

    private static bool IsLargeArchive(string path)
    {
        try
        {
            using var archive = File.Exists(path) ? ZipFile.OpenRead(path) : null;
            return archive?.Entries.Sum(entry => (double)entry.Length) > MostUnzippedBytes;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    private string? Fetch(string location, string team, string copy)
    {
        try
        {
            intake.CopyTo(location, team, copy, Math.Min(MostBytes, settings.MostUploadBytes));
            return IsLargeArchive(copy) ? TooLarge : null;
        }
        catch (InputException error)
        {
            // A location words any limit as the operator's.
            var isOurLimit =
                MostBytes < settings.MostUploadBytes
                && error.Message.Contains("--max-upload-mb", StringComparison.Ordinal);
            return isOurLimit ? TooLarge : $"{Unchecked} {error.Message} Each run fails until that is mended.";
        }
    }

    private string? Check(Study study, string copy, CancellationToken cancellation)
    {
        // A refusal can name an arm, so it is held to the floor as a run is.
        var local = settings.Floored(study with { Data = study.Data with { Location = copy } });
        try
        {
            lock (_turn)
                planner.Check(local, cancellation);
            return null;
        }
        catch (InsufficientMemoryException)
        {
            return $"The study's columns are there, but the data has too many rows to check the rest. {Advice}";
        }
        catch (OutOfMemoryException)
        {
            return TooLarge;
        }
    }
}
