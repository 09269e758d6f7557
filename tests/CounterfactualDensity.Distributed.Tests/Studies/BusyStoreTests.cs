using Azure.Storage.Sas;
using CounterfactualDensity.Distributed.Hosting;
using CounterfactualDensity.Distributed.Locations;
using CounterfactualDensity.Distributed.Storage;

namespace CounterfactualDensity.Distributed.Tests.Studies;

public sealed class BusyStoreTests(HeldServices held) : StudyTest(held)
{
    private static readonly TimeSpan Spell = TimeSpan.FromSeconds(4);

    private readonly HeldServices _held = held;

    [SkippableFact]
    public async Task An_upload_and_an_embedded_run_outlast_a_busy_store()
    {
        await SetUpAsync();
        await Cluster.StartCoordinatorAsync();
        Relay.BeBusyFromNextWrite(Spell);

        var submission = await Cluster.Client.SubmissionAsync(Studies[0].Study, default);

        Assert.True(new Uploads(Cluster.Store).Has(Uploads.HashIn(submission.Data!)!));
        var refusals = Relay.Refusals;
        Assert.InRange(refusals, 1, int.MaxValue);
        Relay.BeBusyFromNextWrite(Spell);

        var run = await Cluster.RunAsync("run", Folder.Write("study.yaml", Studies[0].Text), "--out", Folder["out"]);

        Assert.True(run.ExitCode == 0 && Relay.Refusals > refusals, run.Error);
        Studies[0].AssertSame(Folder["out"]);
    }

    [SkippableFact]
    public async Task An_embedded_runs_store_outlasts_an_outage_once_it_has_answered()
    {
        await SetUpAsync();
        var store = Stores.Open(Cluster.Environment["CFDENSITY_STORE"]!, outlastsOutages: true);
        store.Write("a/b", new MemoryStream([1]));
        Relay.Cut();

        var reading = Task.Run(() => store.Read("a/b"));
        await Task.Delay(Spell);
        Relay.Release();

        Assert.Equal([1], (await reading)!.Bytes);
    }

    [Fact]
    public void The_back_off_adds_up_to_over_a_minute_whatever_its_jitter() =>
        Assert.All(Enumerable.Range(0, 100), _ =>
            Assert.InRange(
                Enumerable
                    .Range(1, BlobRetry.MostRetries)
                    .Sum(retry => BlobRetry.Delays.GetNextDelay(null, retry).TotalSeconds),
                60,
                120
            )
        );

    [SkippableFact]
    public async Task A_store_that_can_only_be_read_is_not_ready_and_asking_leaves_nothing_behind()
    {
        var connection = (await _held.GetAsync()).NewStore();
        var container = BlobAccess.Container(connection);
        await container.CreateAsync();
        var rights = BlobContainerSasPermissions.Read | BlobContainerSasPermissions.List;
        var readOnly = container.GenerateSasUri(rights, DateTimeOffset.UtcNow.AddDays(1)).AbsoluteUri;
        static string? ObstacleOf(string store) => new StoreCheck(Stores.Open(store), TimeProvider.System).Obstacle();

        Assert.Equal("the store cannot be written", ObstacleOf(readOnly));
        Assert.Null(ObstacleOf(connection));
        Assert.Null(ObstacleOf(Folder["store"]));
        Assert.Empty(container.GetBlobs());
        Assert.False(File.Exists(Folder["store/health"]));
    }
}
