namespace CounterfactualDensity.ClusterSupport;

/// <summary>
/// A broker and an emulator. All who hold them at one time in a process share one pair, and the last to leave stops it.
/// </summary>
internal sealed class ClusterServices : IAsyncDisposable
{
    private const int VirtualHosts = 32;

    private static readonly SemaphoreSlim Gate = new(1);
    private static ClusterServices? _shared;
    private int _holders;

    private ClusterServices(TestBroker broker, TestEmulator emulator)
    {
        Broker = broker;
        Emulator = emulator;
    }

    /// <summary>A test that restarts the broker starts a <see cref="TestBroker"/> of its own.</summary>
    public TestBroker Broker { get; }

    public TestEmulator Emulator { get; }

    /// <summary>Skips the calling test, a SkippableFact, if they cannot be had; in CI it fails.</summary>
    public static async Task<ClusterServices> StartAsync()
    {
        await Gate.WaitAsync();
        try
        {
            if (_shared is null)
            {
                var broker = await TestBroker.StartAsync(VirtualHosts);
                try
                {
                    _shared = new ClusterServices(broker, await TestEmulator.StartAsync());
                }
                catch
                {
                    await broker.DisposeAsync();
                    throw;
                }
            }

            _shared._holders++;
            return _shared;
        }
        finally
        {
            Gate.Release();
        }
    }

    public string NewVirtualHost() => Broker.NewVirtualHost();

    public string NewStore() => Emulator.NewStore();

    /// <summary>A cluster with no process yet, on a virtual host and a container of its own.</summary>
    public TestCluster NewCluster() => new(NewVirtualHost(), NewStore());

    public async ValueTask DisposeAsync()
    {
        await Gate.WaitAsync();
        try
        {
            if (--_holders > 0)
                return;
            _shared = null;
            await Broker.DisposeAsync();
            await Emulator.DisposeAsync();
        }
        finally
        {
            Gate.Release();
        }
    }
}
