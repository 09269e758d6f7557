using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Storage;

namespace CounterfactualDensity.Distributed.Intake;

/// <summary>
/// A container, or a folder or blob in one. Requests go to the configured address with its credential, never to a
/// study's URL.
/// </summary>
internal sealed class BlobLocation : DataLocation
{
    private readonly BlobContainerClient _container;
    private readonly string _prefix;
    private readonly bool _canList;

    public BlobLocation(string url)
    {
        if (!Uri.TryCreate(url, UriKind.Absolute, out var parsed))
            throw new InputException("A data location that starts with http must be a blob URL.");
        var parts = new BlobUriBuilder(parsed);
        _prefix = parts.BlobName.TrimEnd('/');
        _canList = parts.Sas?.Resource != "b";
        parts.BlobName = "";
        _container = BlobAccess.Container(parts.ToUri().AbsoluteUri);
    }

    private BlobLocation(BlobLocation outer, string prefix)
    {
        _container = outer._container;
        _prefix = prefix;
        _canList = outer._canList;
    }

    public override bool Covers(string location) => BlobNameIn(location) is not null;

    public override DataLocation Within(string place) => new BlobLocation(this, BlobNameIn(place)!);

    public override void Copy(string location, string destination, long mostBytes) =>
        BlobAccess.Guard(() =>
        {
            var name = BlobNameIn(location)!;
            var folder = name.Length == 0 ? "" : name + "/";
            // A folder of a hierarchical account is itself an empty blob.
            var single =
                name.Length > 0 && _container.GetBlobClient(name).Exists()
                    ? _container.GetBlobClient(name).GetProperties().Value
                    : null;
            var blobs =
                single is { ContentLength: > 0 } ? [(name, single.ContentLength, single.ETag)]
                : _canList ? Parts(folder)
                : [];
            if (blobs.Count == 0)
                throw NotFound(location.Split('?')[0]);
            CheckSize(blobs.Sum(blob => blob.Length), mostBytes);
            foreach (var blob in blobs)
            {
                using var copy =
                    blob.Name == name
                        ? File.Create(destination)
                        : PartsArchive.CreatePart(destination, blob.Name[folder.Length..]);
                _container
                    .GetBlobClient(blob.Name)
                    .DownloadTo(
                        copy,
                        new BlobDownloadToOptions { Conditions = new BlobRequestConditions { IfMatch = blob.Version } }
                    );
            }

            return blobs[0].Name == name || Parts(folder).SequenceEqual(blobs)
                ? true
                : throw new IOException("The data changed while it was being copied. Try again once it is written.");
        });

    private List<(string Name, long Length, ETag Version)> Parts(string folder) =>
        [
            .. _container
                .GetBlobs(new GetBlobsOptions { Prefix = folder })
                .Where(blob => blob.Properties.ContentLength > 0)
                .Select(blob => (blob.Name, blob.Properties.ContentLength!.Value, blob.Properties.ETag!.Value)),
        ];

    private string? BlobNameIn(string location)
    {
        if (!Uri.TryCreate(location, UriKind.Absolute, out var url))
            return null;
        var container = _container.Uri.GetLeftPart(UriPartial.Path).TrimEnd('/') + "/";
        var path = url.GetLeftPart(UriPartial.Path).TrimEnd('/') + "/";
        if (!path.StartsWith(container, StringComparison.Ordinal))
            return null;
        var name = Uri.UnescapeDataString(path[container.Length..]);
        var isPlain = !name.Split('/', '\\').Any(segment => segment is "." or "..");
        return isPlain && (_prefix.Length == 0 || name.StartsWith(_prefix + "/", StringComparison.Ordinal))
            ? name.TrimEnd('/')
            : null;
    }
}
