using System.Formats.Tar;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Distributed.Tests.Scripted;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.StudyFiles;

namespace CounterfactualDensity.Distributed.Tests.Api;

public sealed class IntakeTests(ScriptedCluster shared) : ScriptedTest(shared)
{
    [SkippableFact]
    public async Task A_study_that_points_outside_the_allowed_locations_is_refused()
    {
        var cluster = await Shared.ClusterAsync();
        var files = Shared.Files;
        Directory.CreateDirectory(files["allowed-not/deep"]);
        Directory.CreateDirectory(files["allowed/linked-parts"]);
        var outside = files.Write("allowed-not/data.csv", "a,y\n");
        File.CreateSymbolicLink(files["allowed/link.csv"], outside);
        File.CreateSymbolicLink(files["allowed/linked-parts/part-0.parquet"], outside);
        Directory.CreateSymbolicLink(files["allowed/door"], files["allowed-not/deep"]);
        File.CreateSymbolicLink(files["allowed/through-door.csv"], "door/../data.csv");
        await Shared.BlobData.UploadBlobAsync("registry-not/data.csv", new BinaryData("a,y\n"));
        var container = Shared.BlobData.Uri;
        var before = (await cluster.Client.ListAsync(500, default)).Length;
        string[] locations =
        [
            outside,
            files["allowed/../allowed-not/data.csv"],
            files["allowed/link.csv"],
            files["allowed/through-door.csv"],
            files["allowed/linked-parts"],
            "allowed/data.csv",
            new Uri(outside).AbsoluteUri,
            "upload:../runs",
            $"{cluster.Url}/health/live",
            $"{container}/registry-not/data.csv",
            $"{container}/registry/../registry-not/data.csv",
            $"{container}/registry/..%2Fregistry-not/data.csv",
            $"{container}x/registry/data.csv",
        ];

        foreach (var location in locations)
        {
            var refusal = await Assert.ThrowsAsync<InputException>(() =>
                cluster.Client.SubmitAsync(new Submission(Script.StudyOf(location)), default)
            );
            Assert.Contains("data locations", refusal.Message);
        }

        Assert.Equal(before, (await cluster.Client.ListAsync(500, default)).Length);
    }

    [SkippableFact]
    public async Task Files_and_folders_of_parts_reach_a_worker_as_they_were_when_submitted()
    {
        var cluster = await Shared.ClusterAsync();
        var files = Shared.Files;
        Directory.CreateDirectory(files["allowed/parts/site=Ø"]);
        foreach (
            var name in new[] { "one.csv", "parts/part-0.parquet", "parts/site=Ø/part-1.parquet", "parts/_SUCCESS" }
        )
        {
            await Shared.BlobData.UploadBlobAsync(
                $"registry/{name}",
                new BinaryData(File.ReadAllBytes(files.Write($"allowed/{name}", name)))
            );
        }

        foreach (var name in new[] { "one.csv", "parts" })
        {
            var path = files[$"allowed/{name}"];
            var hash = DataFile.Hash(files[$"allowed/{name}"]);
            foreach (var way in new[] { "upload", path, $"{Shared.BlobData.Uri}/registry/{name}" })
            {
                var submission =
                    way == "upload"
                        ? await cluster.Client.SubmissionAsync(StudyFile.Parse(Script.StudyOf(path), "study"), default)
                        : new Submission(Script.StudyOf(way));
                var run = await cluster.Client.SubmitAsync(submission, default);

                Assert.Equal(hash, new RunBook(cluster.Store).Request(run.Id)!.DataHash);
                using var copy = new Scratch();
                new Uploads(cluster.Store).Fetch(hash, copy);
                Assert.Equal(hash, DataFile.Hash(copy.Data));
                foreach (var item in cluster.Store.List(Pruning.UploadsFolder).ToList())
                    cluster.Store.Delete(item.Name);
            }
        }
    }

    [SkippableFact]
    public async Task Bad_requests_are_refused_with_their_cause()
    {
        var client = (await Shared.ClusterAsync()).Client;
        static async Task RefusedAsync(string cause, Task call) =>
            Assert.Contains(cause, (await Assert.ThrowsAsync<InputException>(() => call)).Message);
        Task<Upload> UploadAsync(int bytes) =>
            client.SendAsync<Upload>(HttpMethod.Post, "uploads", new ByteArrayContent(new byte[bytes]), default);

        var study = Script.StudyOf((await UploadAsync(2 << 20)).Location);
        await RefusedAsync("limit of 2 MB", UploadAsync((2 << 20) + 1));
        await RefusedAsync(
            "limit of 2 MB",
            client.SubmitAsync(
                new Submission(Script.StudyOf(Shared.Files.Write("allowed/large.csv", new string('x', 3 << 20)))),
                default
            )
        );
        await RefusedAsync(
            "limit of 1 MB",
            client.SendAsync<RunStatus>(
                HttpMethod.Post,
                "runs",
                new StringContent(new string(' ', 2 << 20), null, "application/json"),
                default
            )
        );
        await RefusedAsync("is empty", UploadAsync(0));
        await RefusedAsync(
            "JSON",
            client.SendAsync<RunStatus>(
                HttpMethod.Post,
                "runs",
                new StringContent("{", null, "application/json"),
                default
            )
        );
        await RefusedAsync("folds", client.SubmitAsync(new Submission(study + "fold: 3\n"), default));
        await RefusedAsync(
            "no such upload",
            client.SubmitAsync(new Submission(study, Uploads.LocationOf(new string('0', 64))), default)
        );
        await RefusedAsync(
            "SAS token",
            client.SubmitAsync(new Submission(study, $"{Shared.BlobData.Uri}/registry/one.csv?sig=secret"), default)
        );
        await RefusedAsync("A run's id", client.SubmitAsync(new Submission(study, Id: "../up"), default));
        await RefusedAsync("no run with that id", client.StatusAsync("none", default));

        var first = await client.SubmitAsync(new Submission(study, Id: "mine"), default);
        Assert.Equal(first.Submitted, (await client.SubmitAsync(new Submission(study, Id: "mine"), default)).Submitted);
        await RefusedAsync(
            "another study",
            client.SubmitAsync(new Submission(study + "seed: 2\n", Id: "mine"), default)
        );
    }

    [Theory]
    [InlineData(TarEntryType.RegularFile, "../outside")]
    [InlineData(TarEntryType.RegularFile, "/outside")]
    [InlineData(TarEntryType.SymbolicLink, "link")]
    public void An_archive_holds_only_plain_files_inside_its_folder(TarEntryType type, string name)
    {
        using var folder = new TempFolder();
        var archive = new MemoryStream();
        var entry = new PaxTarEntry(type, name.StartsWith('/') ? folder.Root + name : name);
        if (type == TarEntryType.SymbolicLink)
            entry.LinkName = folder.Root;
        using (var writer = new TarWriter(archive, leaveOpen: true))
            writer.WriteEntry(entry);
        archive.Position = 0;

        Assert.Throws<InputException>(() => PartsArchive.Unpack(archive, folder["parts"]));
        Assert.Equal([folder["parts"]], Directory.GetFileSystemEntries(folder.Root, "*", SearchOption.AllDirectories));
    }

    [Fact]
    public void An_altered_upload_is_never_analysed_and_can_be_sent_again()
    {
        using var folder = new TempFolder();
        using Scratch original = new(),
            copy = new();
        var uploads = new Uploads(new FolderStore(folder.Root));
        File.WriteAllText(original.Data, "a,y\n1,2\n");
        var hash = uploads.Add(original);
        folder.Write($"uploads/{hash}", "a,y\n1,3\n");

        Assert.Throws<RunFailedException>(() => uploads.Fetch(hash, copy));
        Assert.False(uploads.Has(hash));
    }
}
