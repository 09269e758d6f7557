using Azure.Storage.Blobs.Specialized;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Distributed.Tests.Scripted;

namespace CounterfactualDensity.Distributed.Tests.Storage;

[Collection(ScriptedCluster.Name)]
public sealed class PruneCommandTests(ScriptedCluster shared)
{
    [SkippableFact]
    public async Task A_container_that_does_not_exist_is_an_error_and_is_not_created()
    {
        var store = (await shared.ServicesAsync()).NewStore();

        var result = await PruneAsync(store);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("has no container", result.Error);
        Assert.DoesNotContain("AccountKey", result.Error);
        Assert.False(await BlobAccess.Container(store).ExistsAsync());
    }

    [SkippableFact]
    public async Task Snapshots_go_with_their_blob_and_a_blob_under_lease_is_named_and_passed()
    {
        var store = (await shared.ServicesAsync()).NewStore();
        var container = BlobAccess.Container(store);
        await container.CreateAsync();
        foreach (var name in new[] { "artifacts/a-leased", "artifacts/b-snapshotted", "uploads/c-plain" })
            await container.UploadBlobAsync(name, new BinaryData("rows"));
        await container.GetBlobClient("artifacts/a-leased").GetBlobLeaseClient().AcquireAsync(Timeout.InfiniteTimeSpan);
        await container.GetBlobClient("artifacts/b-snapshotted").CreateSnapshotAsync();

        var result = await PruneAsync(store);

        Assert.Equal(1, result.ExitCode);
        Assert.Contains("Removed 1 artifacts and 1 uploads", result.Output);
        Assert.Contains("artifacts/a-leased is left. Blob Storage answered 412 LeaseIdMissing.", result.Error);
        var left = container.GetBlobs(new() { States = Azure.Storage.Blobs.Models.BlobStates.Snapshots });
        Assert.Equal(["artifacts/a-leased"], left.Select(blob => blob.Name));
    }

    private static Task<ProcessResult> PruneAsync(string store) =>
        ChildProcess.RunCfdensityAsync("prune", "--store", store, "--older-than", "0s");
}
