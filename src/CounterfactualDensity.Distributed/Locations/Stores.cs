using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Locations;

/// <summary>Opens what a user names as a store: a folder, an Azure connection string, or a container URL.</summary>
internal static class Stores
{
    public static bool IsRemote(string text) => BlobAccess.IsUrl(text) || BlobAccess.IsConnectionString(text);

    /// <param name="outlastsOutages">Whether a call waits a minute for a store that has stopped answering.</param>
    public static IStore Open(string text, bool outlastsOutages = false)
    {
        if (IsRemote(text))
            return OpenRemote(text, outlastsOutages);
        if (string.IsNullOrWhiteSpace(text) || text.Contains("://", StringComparison.Ordinal) || File.Exists(text))
        {
            throw new InputException(
                "The store must be a folder, an Azure Storage connection string, or the https URL of a container."
            );
        }

        return new FolderStore(text);
    }

    /// <summary>A mistyped name must not be taken for an empty store, nor made into one.</summary>
    public static IStore OpenExisting(string text)
    {
        if (!IsRemote(text))
        {
            return Directory.Exists(Path.Combine(text, FolderStore.StagingFolder))
                ? new FolderStore(text)
                : throw new InputException(
                    "--store names no cfdensity store. "
                        + "That of cfdensity run is the folder .cfdensity inside its output folder."
                );
        }

        var container = BlobAccess.Container(text, outlastsOutages: true);
        var store = new BlobStore(container);
        return store.HasContainer()
            ? store
            : throw new InputException(
                $"--store names no cfdensity store: the account has no container {Names.Quote(container.Name)}."
            );
    }

    // Apart, so that opening a folder loads no Azure assembly.
    private static BlobStore OpenRemote(string text, bool outlastsOutages) =>
        new(BlobAccess.Container(text, outlastsOutages: outlastsOutages));
}
