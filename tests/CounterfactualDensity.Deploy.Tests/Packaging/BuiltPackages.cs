using System.Runtime.InteropServices;
using CounterfactualDensity.Pipeline.Running;

namespace CounterfactualDensity.Deploy.Tests.Packaging;

/// <summary>What .ci/run has packed. That takes minutes, so a plain `dotnet test` skips the tests of it.</summary>
internal static class BuiltPackages
{
    /// <summary>Like linux-x64.</summary>
    public static string Runtime { get; } = "linux-" + RuntimeInformation.OSArchitecture.ToString().ToLowerInvariant();

    /// <summary>The archive's name without its ending, which is also the one folder in it.</summary>
    public static string ArchiveName { get; } = $"cfdensity-{Reconciler.ProductVersion}-{Runtime}";

    /// <summary>The caller must be a SkippableFact or a SkippableTheory.</summary>
    public static string PathOf(string name)
    {
        var folder = Environment.GetEnvironmentVariable("CFDENSITY_TEST_PACKAGES");
        Skip.If(string.IsNullOrEmpty(folder), "CFDENSITY_TEST_PACKAGES does not name the folder of built packages.");
        Skip.IfNot(OperatingSystem.IsLinux(), "The built packages are checked on Linux.");
        return Path.GetFullPath(Path.Combine(folder!, name));
    }
}
