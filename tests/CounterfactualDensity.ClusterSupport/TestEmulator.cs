using Testcontainers.Azurite;

namespace CounterfactualDensity.ClusterSupport;

/// <summary>A real Azurite on loopback.</summary>
internal sealed class TestEmulator : IAsyncDisposable
{
    private readonly TempFolder _folder = new();
    private ChildProcess? _process;
    private AzuriteContainer? _container;

    public int Port { get; } = Ports.Free();

    public static async Task<TestEmulator> StartAsync()
    {
        var isNative = await LocalServices.AreNativeAsync();
        var emulator = new TestEmulator();
        try
        {
            await LocalServices.ProbeByStartingAsync("Azurite", () => emulator.ListenAsync(isNative));
            return emulator;
        }
        catch
        {
            await emulator.DisposeAsync();
            throw;
        }
    }

    /// <summary>The connection string of a container that no other test has.</summary>
    public string NewStore() =>
        $"AccountName={AzuriteBuilder.AccountName};AccountKey={AzuriteBuilder.AccountKey};"
        + $"BlobEndpoint=http://127.0.0.1:{Port}/{AzuriteBuilder.AccountName};Container=test{Guid.NewGuid():N}";

    public async ValueTask DisposeAsync()
    {
        _process?.Dispose();
        if (_container is not null)
            await _container.DisposeAsync();
        _folder.Dispose();
    }

    private Task ListenAsync(bool isNative)
    {
        if (!isNative)
        {
            _container = Container();
            return _container.StartAsync();
        }

        _process = LocalServices.Start("emulator", _folder.Root, Port);
        return Wait.ForPortAsync(Port, _process);
    }

    private AzuriteContainer Container() =>
        new AzuriteBuilder("mcr.microsoft.com/azure-storage/azurite:3.35.0")
            .WithCommand("--skipApiVersionCheck", "--disableTelemetry", "--silent")
            .WithPortBinding(Port, AzuriteBuilder.BlobPort)
            .OnLoopback()
            .Build();
}
