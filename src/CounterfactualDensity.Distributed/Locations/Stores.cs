using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Locations;

/// <summary>Opens what a user names as a store: a folder, an Azure connection string, or a container URL.</summary>
internal static class Stores
{
    public static bool IsRemote(string text) => BlobAccess.IsUrl(text) || BlobAccess.IsConnectionString(text);

    public static IStore Open(string text)
    {
        if (IsRemote(text))
            return OpenRemote(text);
        if (string.IsNullOrWhiteSpace(text) || text.Contains("://", StringComparison.Ordinal) || File.Exists(text))
        {
            throw new InputException(
                "The store must be a folder, an Azure Storage connection string, or the https URL of a container."
            );
        }

        return new FolderStore(text);
    }

    // Apart, so that opening a folder loads no Azure assembly.
    private static BlobStore OpenRemote(string text) => new(BlobAccess.Container(text));
}
