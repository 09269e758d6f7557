using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Runs;

namespace CounterfactualDensity.Distributed.Tests.Scripted;

/// <summary>One coordinator of scripted tasks, which tests take turns with. Each brings its own workers.</summary>
public sealed class ScriptedCluster : IAsyncLifetime
{
    public const string Name = "scripted cluster";

    private readonly Lazy<Task<ClusterServices>> _services = new(ClusterServices.StartAsync);
    private readonly Lazy<Task<TestCluster>> _cluster;
    private TestCluster? _started;

    public ScriptedCluster() => _cluster = new(StartAsync);

    /// <summary>
    /// The coordinator may read the folder "allowed" in here, and blobs below "registry/" in <see cref="BlobData"/>.
    /// </summary>
    internal TempFolder Files { get; } = new();

    internal Azure.Storage.Blobs.BlobContainerClient BlobData { get; private set; } = null!;

    internal OtlpReceiver Telemetry { get; } = new();

    internal Task<ClusterServices> ServicesAsync() => _services.Value;

    internal Task<TestCluster> ClusterAsync() => _cluster.Value;

    internal static int AttemptsIn(TempFolder gate) => Directory.GetFiles(gate.Root, "started-*").Length;

    internal static async Task<uint> QueuedAsync(TestCluster cluster)
    {
        await using var connection = await new BrokerAddress(cluster.Environment["CFDENSITY_BROKER"]!).ConnectAsync(
            default
        );
        await using var channel = await connection.CreateChannelAsync();
        return await channel.MessageCountAsync(Bus.TaskQueue);
    }

    /// <summary>Stops a worker cleanly, so that it holds no message of the next test's.</summary>
    internal static async Task RetireAsync(ChildProcess worker)
    {
        await worker.TerminateAsync();
        Assert.Equal(0, (await worker.FinishAsync()).ExitCode);
    }

    /// <summary>Clears up after a test, whether or not it passed.</summary>
    internal async Task ResetAsync()
    {
        if (_started is null)
            return;
        _started.KillWorkers();
        _started.SetKeyFile(TestKeys.Entries);
        using var admin = _started.ClientOf(TestKeys.Admin);
        foreach (var id in new RunBook(_started.Store).LiveIds())
            await admin.CancelAsync(id, default);
    }

    // Starting waits for the first test, which alone can be skipped.
    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        _started?.Dispose();
        await Telemetry.DisposeAsync();
        Files.Dispose();
        if (_services is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
            await (await _services.Value).DisposeAsync();
    }

    private async Task<TestCluster> StartAsync()
    {
        var services = await ServicesAsync();
        BlobData = Distributed.Storage.BlobAccess.Container(services.NewStore());
        await BlobData.CreateAsync();
        var sas = BlobData.GenerateSasUri(
            Azure.Storage.Sas.BlobContainerSasPermissions.Read | Azure.Storage.Sas.BlobContainerSasPermissions.List,
            DateTimeOffset.UtcNow.AddDays(1)
        );
        await Telemetry.StartAsync();
        var cluster = services.NewCluster();
        _started = cluster;
        cluster.Command = ScriptedNode.Command;
        foreach (var (name, value) in Telemetry.Environment)
            cluster.Environment[name] = value;
        cluster.Environment["CFDENSITY_DATA_LOCATIONS"] =
            $"{Directory.CreateDirectory(Files["allowed"]).FullName};{BlobData.Uri}/registry{sas.Query}";
        cluster.SetKeyFile(TestKeys.Entries);
        await cluster.StartCoordinatorAsync(null, "--max-upload-mb", "2");
        return cluster;
    }
}

[CollectionDefinition(ScriptedCluster.Name)]
public sealed class ScriptedClusterUsers : ICollectionFixture<ScriptedCluster>;

[Collection(ScriptedCluster.Name)]
public abstract class ScriptedTest(ScriptedCluster shared) : IAsyncLifetime
{
    protected ScriptedCluster Shared => shared;

    public Task InitializeAsync() => Task.CompletedTask;

    public Task DisposeAsync() => shared.ResetAsync();
}
