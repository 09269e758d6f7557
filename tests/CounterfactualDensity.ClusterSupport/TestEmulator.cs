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
            if (isNative)
                await Wait.ForPortAsync(
                    emulator.Port,
                    emulator._process = LocalServices.Start("emulator", emulator._folder.Root, emulator.Port)
                );
            else
                await (emulator._container = emulator.Container()).StartAsync();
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
        $"AccountName={AzuriteBuilder.AccountName};AccountKey={AzuriteBuilder.AccountKey};BlobEndpoint=http://127.0.0.1:{Port}/{AzuriteBuilder.AccountName};Container=test{Guid.NewGuid():N}";

    public async ValueTask DisposeAsync()
    {
        _process?.Dispose();
        if (_container is not null)
            await _container.DisposeAsync();
        _folder.Dispose();
    }

    private AzuriteContainer Container() =>
        new AzuriteBuilder("mcr.microsoft.com/azure-storage/azurite:3.35.0")
            .WithCommand("--skipApiVersionCheck", "--disableTelemetry", "--silent")
            .WithPortBinding(Port, AzuriteBuilder.BlobPort)
            .OnLoopback()
            .Build();
}
