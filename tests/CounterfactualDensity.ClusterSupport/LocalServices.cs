using System.Globalization;
using DotNet.Testcontainers.Configurations;
using Xunit;

namespace CounterfactualDensity.ClusterSupport;

/// <summary>Where a broker and an emulator come from: deploy/local-services.sh if it can, otherwise Docker.</summary>
internal static class LocalServices
{
    private static readonly Lazy<Task<string?>> NativeObstacle = new(async () =>
    {
        if (OperatingSystem.IsWindows())
            return "The native services need Linux or macOS.";
        if (Environment.GetEnvironmentVariable("CFDENSITY_TEST_SERVICES") == "docker")
            return "CFDENSITY_TEST_SERVICES is docker.";
        using var install = Start("install");
        var result = await install.FinishAsync();
        return result.ExitCode == 0 ? null : result.Error.Trim();
    });

    /// <summary>True for native and false for Docker. With neither it skips the calling test, a SkippableFact, or in CI fails it.</summary>
    public static async Task<bool> AreNativeAsync()
    {
        if (await NativeObstacle.Value is not { } obstacle)
            return true;
        if (TestcontainersSettings.OS.DockerEndpointAuthConfig is not null)
            return false;
        throw Unavailable($"Cluster tests need RabbitMQ and Azurite, or Docker, which is not running. {obstacle}");
    }

    public static Exception Unavailable(string reason) =>
        Environment.GetEnvironmentVariable("CI") == "true"
            ? new InvalidOperationException(reason)
            : new SkipException(reason);

    public static ChildProcess Start(params object[] arguments) =>
        new(
            "bash",
            [
                Repository.PathOf("deploy/local-services.sh"),
                .. arguments.Select(argument => Convert.ToString(argument, CultureInfo.InvariantCulture)!),
            ]
        );
}
