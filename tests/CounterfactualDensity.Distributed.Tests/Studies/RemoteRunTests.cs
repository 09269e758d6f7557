using System.Text.Json.Nodes;
using Azure.Storage.Sas;
using CounterfactualDensity.Distributed.Storage;

namespace CounterfactualDensity.Distributed.Tests.Studies;

/// <summary>`cfdensity run` and `check` with their store or their data in Blob Storage.</summary>
public sealed class RemoteRunTests(HeldServices held) : IClassFixture<HeldServices>, IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public async Task A_blob_and_a_remote_store_give_the_local_bytes_and_leave_no_rows_or_token_behind()
    {
        var services = await held.GetAsync();
        var local = (await EmbeddedRun.UsualAsync())[0];
        var store = services.NewStore();
        var data = BlobAccess.Container(services.NewStore());
        await data.CreateAsync();
        var blob = data.GetBlobClient("cohorts/shape 1.csv");
        await blob.UploadAsync(local.Study.Data.Location);
        var url = blob.GenerateSasUri(BlobSasPermissions.Read, DateTimeOffset.UtcNow.AddDays(1)).AbsoluteUri;
        var study = _folder.Write("study.yaml", local.Text.Replace(local.Study.Data.Location, url));

        Assert.Contains($"{local.Tasks.Count} tasks", (await RunAsync(null, "check", study)).Output);
        Assert.Equal(0, (await RunAsync(null, "run", study, "--store", store, "--out", _folder["first"])).ExitCode);
        Assert.Equal(0, (await RunAsync(store, "run", study, "--out", _folder["second"])).ExitCode);

        local.AssertSame(_folder["first"]);
        local.AssertSame(_folder["second"]);
        Assert.Equal(0, (int)JsonNode.Parse(File.ReadAllText(_folder["second/run.json"]))!["tasks_computed"]!);
        Assert.All(Directory.GetFileSystemEntries(_folder["first"]), file =>
            Assert.DoesNotContain("sig=", File.ReadAllText(file))
        );

        await blob.DeleteAsync();
        var missing = await RunAsync(null, "check", study);
        Assert.Equal(new ProcessResult(2, "", $"error: cfdensity finds no data at {url.Split('?')[0]}.\n"), missing);
        Assert.Empty(Directory.GetFileSystemEntries(_folder["temporary"], "cfdensity*"));
    }

    [Theory]
    [InlineData("https://cohorts.invalid/data/cohort.csv", "Download any other URL first.")]
    [InlineData("s3://data/cohort.csv", "Download any other URL first.")]
    [InlineData("upload:0000000000000000000000000000000000000000000000000000000000000000", "only its cluster")]
    public void Data_that_is_neither_a_path_nor_a_blob_is_refused(string location, string cause) =>
        Assert.Contains(cause, Assert.Throws<Data.InputException>(() => new Locations.LocalCopy(location)).Message);

    private async Task<ProcessResult> RunAsync(string? store, params string[] arguments)
    {
        var environment = new Dictionary<string, string?>
        {
            ["CFDENSITY_STORE"] = store,
            ["TMPDIR"] = Directory.CreateDirectory(_folder["temporary"]).FullName,
        };
        using var child = ChildProcess.Cfdensity(arguments, null, environment);
        return await child.FinishAsync();
    }
}
