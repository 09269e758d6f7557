using System.Net;
using Azure;
using Azure.Storage;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Storage;

/// <summary>
/// A store in an Azure Blob Storage container, which the first write creates if the credential allows.
/// </summary>
internal sealed class BlobStore(BlobContainerClient container, int pageSize = 5000) : IStore
{
    private const long LargestInMemory = 64 << 20;
    private const string WriterTag = "writer";

    /// <summary>About how many single look-ups cost as much as one full page of a listing.</summary>
    private int LookUpsPerPage => Math.Max(1, pageSize / 50);

    public StoredContent? Read(string name) =>
        IfFound(() =>
        {
            var blob = Blob(name).DownloadContent().Value;
            return new StoredContent(blob.Content.ToArray(), blob.Details.ETag.ToString("H"));
        });

    public Stream? OpenRead(string name) =>
        IfFound(() =>
        {
            using var download = Blob(name).DownloadStreaming().Value;
            var length = download.Details.ContentLength;
            Stream copy = length <= LargestInMemory ? new MemoryStream((int)length) : Scratch.NewFile();
            try
            {
                download.Content.CopyTo(copy);
                // A download cut short must not pass for a damaged artifact.
                if (copy.Length != length)
                    throw new IOException("A download from Blob Storage was cut short.");
                copy.Position = 0;
                return copy;
            }
            catch
            {
                copy.Dispose();
                throw;
            }
        });

    public byte[]? ReadRange(string name, long start, int length) =>
        IfFound(() =>
        {
            try
            {
                var options = new BlobDownloadOptions { Range = new HttpRange(start, length) };
                using var download = Blob(name).DownloadStreaming(options).Value;
                var bytes = new byte[download.Details.ContentLength];
                download.Content.ReadExactly(bytes);
                return bytes;
            }
            catch (RequestFailedException error) when (error.Status == (int)HttpStatusCode.RequestedRangeNotSatisfiable)
            {
                return [];
            }
        });

    public bool Exists(string name) => Properties(name) is not null;

    public bool[] Exist(string folder, IReadOnlyList<string> leaves)
    {
        // A listing rises by name and keys are spread evenly, so each page settles about as many as the one before.
        // Listing goes on only while that beats asking one by one, which bounds the cost by the plan however long the
        // history is.
        var found = new bool[leaves.Count];
        var order = Enumerable.Range(0, leaves.Count).OrderBy(index => leaves[index], StringComparer.Ordinal).ToArray();
        var settled = 0;
        string? next = null;
        while (order.Length - settled > LookUpsPerPage / 4)
        {
            (var items, next) = Page(folder, next);
            var listed = items.Select(item => item.Name[(folder.Length + 1)..]).ToList();
            var present = listed.ToHashSet();
            var before = settled;
            while (
                settled < order.Length
                && (next is null || string.CompareOrdinal(leaves[order[settled]], listed.LastOrDefault()) <= 0)
            )
            {
                found[order[settled]] = present.Contains(leaves[order[settled]]);
                settled++;
            }

            if (settled - before < LookUpsPerPage)
                break;
        }

        BlobAccess.Guard(() =>
            Parallel.For(settled, order.Length, new ParallelOptions { MaxDegreeOfParallelism = 8 }, place =>
                found[order[place]] = Exists($"{folder}/{leaves[order[place]]}")
            )
        );
        return found;
    }

    public void Write(string name, Stream content) => Upload(name, content, null);

    public bool TryCreate(string name, Stream content) =>
        Upload(name, content, new BlobRequestConditions { IfNoneMatch = ETag.All }) is not null;

    public string? TryReplace(string name, byte[] content, string version) =>
        Upload(
            name,
            new MemoryStream(content, writable: false),
            new BlobRequestConditions { IfMatch = new ETag(version) }
        );

    public void Delete(string name) =>
        BlobAccess.Guard(() => Blob(name).DeleteIfExists(DeleteSnapshotsOption.IncludeSnapshots));

    /// <summary>By a listing, since a container's SAS may not ask for its properties.</summary>
    public bool HasContainer() => IfFound(() => container.GetBlobs().AsPages(pageSizeHint: 1).First()) is not null;

    public IEnumerable<StoredItem> List(string folder)
    {
        string? next = null;
        do
        {
            (var items, next) = Page(folder, next);
            foreach (var item in items.Where(item => Array.TrueForAll(item.Name.Split('/'), StoreName.IsSegment)))
            {
                yield return new StoredItem(
                    item.Name,
                    item.Properties.ContentLength ?? 0,
                    item.Properties.LastModified ?? DateTimeOffset.MaxValue
                );
            }
        } while (next is not null);
    }

    private static T? IfFound<T>(Func<T> call)
        where T : class =>
        BlobAccess.Guard(() =>
        {
            try
            {
                return call();
            }
            catch (RequestFailedException error) when (error.Status == 404)
            {
                return null;
            }
        });

    private BlobClient Blob(string name) => container.GetBlobClient(StoreName.Checked(name));

    private BlobProperties? Properties(string name) => IfFound(() => Blob(name).GetProperties().Value);

    private (IReadOnlyList<BlobItem> Items, string? Next) Page(string folder, string? token)
    {
        var page = IfFound(() =>
            container
                .GetBlobs(new GetBlobsOptions { Prefix = StoreName.Checked(folder) + "/" })
                .AsPages(token, pageSize)
                .First()
        );
        return (page?.Values ?? [], string.IsNullOrEmpty(page?.ContinuationToken) ? null : page.ContinuationToken);
    }

    /// <summary>The new version, or null if the condition did not hold.</summary>
    private string? Upload(string name, Stream content, BlobRequestConditions? conditions) =>
        BlobAccess.Guard(() =>
        {
            var writer = Guid.NewGuid().ToString("N");
            var options = new BlobUploadOptions
            {
                Conditions = conditions,
                Metadata = new Dictionary<string, string> { [WriterTag] = writer },
                TransferOptions = new StorageTransferOptions
                {
                    InitialTransferSize = 32 << 20,
                    MaximumTransferSize = 16 << 20,
                },
            };
            for (var isFirst = true; ; isFirst = false)
            {
                try
                {
                    content.Position = 0;
                    return Blob(name).Upload(content, options).Value.ETag.ToString("H");
                }
                catch (RequestFailedException error)
                    when (isFirst && error.ErrorCode == BlobErrorCode.ContainerNotFound)
                {
                    container.CreateIfNotExists();
                }
                catch (RequestFailedException error)
                    when (conditions is not null
                        && (
                            error.Status == 412
                            || error.ErrorCode == BlobErrorCode.BlobAlreadyExists
                            || error.ErrorCode == BlobErrorCode.BlobNotFound
                        )
                    )
                {
                    // When a reply is lost, the SDK's retry collides with our own write.
                    return
                        Properties(name) is { } stored
                        && stored.Metadata.TryGetValue(WriterTag, out var last)
                        && last == writer
                        ? stored.ETag.ToString("H")
                        : null;
                }
            }
        });
}
