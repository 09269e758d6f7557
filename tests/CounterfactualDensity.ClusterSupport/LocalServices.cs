using System.Collections.Concurrent;
using System.Globalization;
using DotNet.Testcontainers.Configurations;

namespace CounterfactualDensity.ClusterSupport;

/// <summary>Where a broker and an emulator come from: deploy/local-services.sh if it can, otherwise Docker.</summary>
internal static class LocalServices
{
    private static readonly Lazy<Task<string?>> NativeObstacle = new(FindNativeObstacleAsync);

    /// <summary>For each service that was tried, why its first start failed, or null if it did not.</summary>
    private static readonly ConcurrentDictionary<string, string?> FirstStarts = [];

    /// <summary>True for native and false for Docker. With neither it skips the test, or in CI fails it.</summary>
    public static async Task<bool> AreNativeAsync()
    {
        if (FirstStarts.Values.FirstOrDefault(fault => fault is not null) is { } failedStart)
            throw OptionalTools.Unavailable(failedStart);
        if (await NativeObstacle.Value is not { } native)
            return true;
        if (await FindDockerObstacleAsync() is not { } docker)
            return false;
        throw OptionalTools.Unavailable($"Cluster tests need RabbitMQ and Azurite, or Docker. {native}\n{docker}");
    }

    /// <summary>A service's first start is its probe. Once it has worked, a failure to start fails the test.</summary>
    public static async Task ProbeByStartingAsync(string service, Func<Task> start)
    {
        try
        {
            await start();
            FirstStarts[service] = null;
        }
        catch (Exception error)
        {
            if (FirstStarts.GetOrAdd(service, $"{service} does not start here. {error.Message}") is { } fault)
                throw OptionalTools.Unavailable(fault);
            throw;
        }
    }

    public static ChildProcess Start(params object[] arguments) =>
        new(
            "bash",
            [
                Repository.PathOf("deploy/local-services.sh"),
                .. arguments.Select(argument => Convert.ToString(argument, CultureInfo.InvariantCulture)!),
            ]
        );

    private static async Task<string?> FindNativeObstacleAsync()
    {
        if (OperatingSystem.IsWindows())
            return "The native services need Linux or macOS.";
        if (Environment.GetEnvironmentVariable("CFDENSITY_TEST_SERVICES") == "docker")
            return "CFDENSITY_TEST_SERVICES is docker.";
        if (await OptionalTools.FaultOfAsync("bash", "-c", "true") is { } fault)
            return fault;
        using var install = Start("install");
        var result = await install.FinishAsync();
        return result.ExitCode == 0 ? null : $"They cannot be installed: {result.Error.Trim()}";
    }

    // `docker version` asks the engine too, and fails where there is only a client.
    private static async Task<string?> FindDockerObstacleAsync() =>
        await OptionalTools.FaultOfAsync("docker", "version", "--format", "{{.Server.Version}}")
        ?? (TestcontainersSettings.OS.DockerEndpointAuthConfig is null ? "Testcontainers finds no engine." : null);
}
