using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Storage;

namespace CounterfactualDensity.Distributed.Intake;

/// <summary>A place, configured by the operator, from which submitted studies may read.</summary>
internal abstract class DataLocation
{
    public static DataLocation Parse(string text) =>
        BlobAccess.IsUrl(text) ? new BlobLocation(text) : new FolderLocation(text);

    public abstract bool Covers(string location);

    /// <summary>The part of this location that is at or below a place which it covers.</summary>
    public abstract DataLocation Within(string place);

    /// <summary>Copies one consistent version of a file, or of a folder of parts, that this location covers.</summary>
    public abstract void Copy(string location, string destination, long mostBytes);

    protected static InputException NotFound(string location) => new($"cfdensity finds no data at {location}.");

    protected static void CheckSize(long bytes, long mostBytes)
    {
        if (bytes > mostBytes)
            throw new InputException(
                $"The data is larger than the coordinator's limit of {mostBytes >> 20} MB (--max-upload-mb)."
            );
    }
}
