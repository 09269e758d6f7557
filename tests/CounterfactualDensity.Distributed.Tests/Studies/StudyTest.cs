using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Tasks;
using RabbitMQ.Client;

// Several tests mostly wait, for a lease to lapse or an outage to end.
[assembly: CollectionBehavior(MaxParallelThreads = 4)]

namespace CounterfactualDensity.Distributed.Tests.Studies;

/// <summary>Keeps the broker and the emulator up between the tests of a class.</summary>
public sealed class HeldServices : IAsyncLifetime
{
    private ClusterServices? _services;

    internal async Task<ClusterServices> GetAsync() => _services ??= await ClusterServices.StartAsync();

    // Starting waits for the first test, which alone can be skipped.
    public Task InitializeAsync() => Task.CompletedTask;

    public Task DisposeAsync() => _services?.DisposeAsync().AsTask() ?? Task.CompletedTask;
}

/// <summary>
/// A test of real cfdensity processes on an empty store, with each of the usual studies submitted at once.
/// </summary>
public abstract class StudyTest(HeldServices held) : IClassFixture<HeldServices>, IDisposable
{
    private protected TempFolder Folder { get; } = new();

    private protected TestCluster Cluster { get; private set; } = null!;

    private protected StoreRelay Relay { get; private set; } = null!;

    private protected EmbeddedRun[] Studies { get; private set; } = [];

    /// <summary>The id of each study's run.</summary>
    private protected string[] Runs { get; set; } = [];

    public void Dispose()
    {
        Cluster?.Dispose();
        Relay?.Dispose();
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Makes the cluster, with no process yet.</summary>
    private protected async Task SetUpAsync(string? broker = null)
    {
        var services = await held.GetAsync();
        Studies = await EmbeddedRun.UsualAsync();
        var store = services.NewStore();
        Relay = new StoreRelay(services.Emulator.Port);
        Cluster = new TestCluster(broker ?? services.NewVirtualHost(), store);
        Cluster.Environment["CFDENSITY_STORE"] = store.Replace($":{services.Emulator.Port}/", $":{Relay.Port}/");
        // These processes live for seconds, and would spend a good part of them optimising code that they hardly run.
        Cluster.Environment["DOTNET_TC_CallCountThreshold"] = "1000";
    }

    /// <summary>A worker that is alone gets a slot for each study, so that it can be held in both.</summary>
    private protected ChildProcess[] StartWorkers(int count) =>
        [.. Enumerable.Range(0, count).Select(_ => Cluster.StartWorker(count == 1 ? Studies.Length : 1))];

    /// <summary>Starts a cluster and the studies, and returns its workers once each run is held in a task.</summary>
    private protected async Task<ChildProcess[]> StartAndHoldAsync(int workers, string? broker = null)
    {
        await SetUpAsync(broker);
        var started = StartWorkers(workers);
        await Cluster.StartCoordinatorAsync();
        await HoldMidRunAsync(SubmitAsync);
        return started;
    }

    private protected async Task SubmitAsync() =>
        Runs = await Task.WhenAll(
            Studies.Select(async study =>
                (
                    await Cluster.Client.SubmitAsync(
                        await Cluster.Client.SubmissionAsync(study.Study, default),
                        default
                    )
                ).Id
            )
        );

    /// <summary>
    /// Until the relay's release, a worker is inside the middle task of each run, so whatever strikes now strikes
    /// mid-run.
    /// </summary>
    private protected async Task HoldMidRunAsync(Func<Task> submit)
    {
        foreach (var study in Studies)
            Relay.Hold(study.Middle.Key);
        await submit();
        foreach (var run in Runs)
        {
            await Cluster.StatusWhenAsync(run, status =>
                Relay.HoldsAll
                && status.State == RunState.Running
                && new RunProgress(status.Progress) is { Done: > 1 } progress
                && progress.Done < progress.Total
            );
        }
    }

    private protected async Task<RunStatus[]> FinishAsEmbeddedAsync()
    {
        Relay.Release();
        return await Task.WhenAll(Studies.Zip(Runs, async (study, run) =>
            {
                var status = await Cluster.StatusWhenAsync(run, status => status.State == RunState.Finished);
                study.AssertSame(await Cluster.Client.FilesAsync(status, default));
                Assert.Equal(study.Tasks.Count, status.Tasks.Sum(tally => tally.Computed + tally.Reused));
                Assert.DoesNotContain(
                    TaskKind.Summary,
                    status.Tasks.Select(tally => tally.Kind).Concat(status.Progress.Select(kind => kind.Kind))
                );
                return status;
            }));
    }

    private protected async Task EachRunSaysAsync(string notice)
    {
        foreach (var run in Runs)
            await Cluster.StatusWhenAsync(run, status => status.Notice == notice);
    }

    private protected Task<IConnection> ConnectAsync() =>
        new BrokerAddress(Cluster.Environment["CFDENSITY_BROKER"]!).ConnectAsync(default);
}
