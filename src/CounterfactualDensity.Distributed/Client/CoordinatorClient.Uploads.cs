using System.Net.Http.Headers;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Api;
using CounterfactualDensity.Distributed.Deletion;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Storage;

namespace CounterfactualDensity.Distributed.Client;

internal sealed partial class CoordinatorClient
{
    public Task<UploadView[]> UploadsAsync(CancellationToken cancellation) =>
        SendAsync<UploadView[]>(HttpMethod.Get, "uploads", null, cancellation);

    /// <param name="hash">With or without "upload:" in front.</param>
    public Task<DeletedUpload> DeleteUploadAsync(string hash, string? team, CancellationToken cancellation)
    {
        hash = Uploads.HashIn(hash) ?? hash.ToLowerInvariant();
        return Uploads.IsHash(hash)
            ? SendAsync<DeletedUpload>(HttpMethod.Delete, $"uploads/{hash}{Query(("team", team))}", null, cancellation)
            : throw new InputException("An upload's hash has 64 hexadecimal digits. List them with: cfdensity uploads");
    }

    private async Task<string> UploadAsync(string path, CancellationToken cancellation)
    {
        var hash = DataFile.Hash(path);
        if ((await SendAsync<UploadPresence>(HttpMethod.Get, $"uploads/{hash}", null, cancellation)).Exists)
            return Uploads.LocationOf(hash);
        var isFolder = Directory.Exists(path);
        using var content = new StreamContent(isFolder ? PartsArchive.Pack(path) : DataFile.Open(path), 1 << 16);
        content.Headers.ContentType = new MediaTypeHeaderValue(
            isFolder ? PartsArchive.MediaType : "application/octet-stream"
        );
        var name = Path.GetFileName(Path.TrimEndingDirectorySeparator(path));
        var upload = await SendAsync<Upload>(HttpMethod.Post, $"uploads{Query(("name", name))}", content, cancellation);
        return upload.Location == Uploads.LocationOf(hash)
            ? upload.Location
            : throw new IOException($"{path} changed while it was being uploaded. Submit again once it is written.");
    }
}
