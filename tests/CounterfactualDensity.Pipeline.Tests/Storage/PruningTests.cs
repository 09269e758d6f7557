using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Tests.Storage;

public sealed class PruningTests : IDisposable
{
    private static readonly ContentKey Needed = ContentKey.Of("needed");
    private static readonly string[] Old =
    [
        ArtifactStore.NameOf(Needed),
        ArtifactStore.NameOf(ContentKey.Of("unneeded")),
        "uploads/mine.tar",
        "uploads/other",
    ];

    private readonly TempFolder _folder = new();
    private readonly FolderStore _store;

    public PruningTests()
    {
        _store = new FolderStore(_folder.Root);
        foreach (var name in Old)
            Write(name, days: 100);
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Only_old_artifacts_uploads_and_litter_go_and_a_dry_run_says_the_same()
    {
        string[] kept =
        [
            Write(ArtifactStore.NameOf(ContentKey.Of("new")), 89),
            Write("results/run/report.html", 100),
            Write("runs/run", 100),
            Write("staging/writing", 0),
        ];
        var litter = Write("staging/abandoned", 2);

        var dry = Prune(dryRun: true);
        Assert.Equal(Old, Old.Where(_store.Exists));
        Assert.Equal((dry, dry), (new PruneReport(2, 2, 4, 0, false), Prune()));
        Assert.Equal(kept, Old.Append(litter).Concat(kept).Where(_store.Exists));
    }

    [Theory]
    [InlineData(RunLease.LocalFolder, 0, true)]
    [InlineData(RunLease.LocalFolder, 6, false)]
    [InlineData(RunLease.ClusterFolder, 100_000, true)]
    public void A_live_run_keeps_its_artifacts_and_its_data(string folder, int minutesSinceRenewal, bool isLive)
    {
        var lease = new RunLease(_store, $"{folder}/run", "mine");
        lease.Hold([Needed]);
        File.SetLastWriteTimeUtc(_folder[$"{folder}/run"], DateTime.UtcNow.AddMinutes(-minutesSinceRenewal));

        Prune();
        Assert.Equal(isLive ? [Old[0], Old[2]] : [], Old.Where(_store.Exists));
        lease.Release();
        Prune();
        Assert.DoesNotContain(Old, _store.Exists);
    }

    [Fact]
    public void A_run_that_is_not_yet_planned_keeps_every_artifact()
    {
        new RunLease(_store, $"{RunLease.ClusterFolder}/run", "mine").Hold(null);
        Assert.Equal(new PruneReport(0, 1, 1, 3, true), Prune());
    }

    [Fact]
    public void A_lease_that_cannot_be_read_keeps_everything()
    {
        _store.Write($"{RunLease.ClusterFolder}/run", new LeaseTerms("mine", [Needed]).ToBytes()[..^1]);
        Assert.Equal(4, Prune().Kept);
    }

    [Fact]
    public async Task A_run_that_starts_during_a_round_waits_for_its_end()
    {
        var round = Write($"{RunLease.RoundsFolder}/round", days: 0);
        var holding = Task.Run(() => new RunLease(_store, $"{RunLease.LocalFolder}/run", "mine").Hold([Needed]));
        while (!_store.Exists($"{RunLease.LocalFolder}/run"))
            await Task.Delay(20);
        await Task.Delay(300);

        Assert.False(holding.IsCompleted);
        _store.Delete(round);
        await holding;
    }

    [Fact]
    public void An_item_that_the_store_refuses_is_named_and_holds_up_no_other()
    {
        var locked = new WatchedStore(_store)
        {
            Before = (call, name) =>
            {
                if (call == StoreCall.Delete && name == Old[0])
                    throw new IOException("It is immutable.");
            },
        };

        var report = Pruning.Run(locked, TimeSpan.FromDays(90), DateTimeOffset.UtcNow);

        Assert.Equal([new Leftover(Old[0], "It is immutable.")], report.Left);
        Assert.Equal((1, 2), (report.Artifacts, report.Uploads));
        Assert.Equal([Old[0]], Old.Where(_store.Exists));
    }

    private PruneReport Prune(bool dryRun = false) =>
        Pruning.Run(_store, TimeSpan.FromDays(90), DateTimeOffset.UtcNow, dryRun);

    private string Write(string name, int days)
    {
        _store.Write(name, [1]);
        File.SetLastWriteTimeUtc(_folder[name], DateTime.UtcNow.AddDays(-days));
        return name;
    }
}
