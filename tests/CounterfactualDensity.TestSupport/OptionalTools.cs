using System.Collections.Concurrent;
using System.ComponentModel;
using Xunit;

namespace CounterfactualDensity.TestSupport;

/// <summary>
/// What a test needs and a machine may lack. A tool is probed by using it, since one that is on the path may still not
/// work. The calling test must be a SkippableFact or a SkippableTheory.
/// </summary>
public static class OptionalTools
{
    private const int ProbeLimitSeconds = 120;

    private static readonly ConcurrentDictionary<string, Lazy<Task<string?>>> Faults = [];

    /// <summary>Thrown, it skips the test with this reason. In CI, which installs every tool, it fails it.</summary>
    public static Exception Unavailable(string reason) =>
        Environment.GetEnvironmentVariable("CI") == "true"
            ? new InvalidOperationException(reason)
            : new SkipException(reason);

    /// <summary>Throws <see cref="Unavailable"/> unless the command succeeds.</summary>
    public static async Task RequireAsync(params string[] command)
    {
        if (await FaultOfAsync(command) is { } fault)
            throw Unavailable($"This test needs {Path.GetFileName(command[0])}. {fault}");
    }

    /// <summary>Throws <see cref="Unavailable"/> unless the machine knows time zones by their IANA names.</summary>
    public static void RequireTimeZones()
    {
        if (!TimeZoneInfo.TryFindSystemTimeZoneById("Europe/Oslo", out _))
            throw Unavailable("This test needs the time zones of the package tzdata.");
    }

    /// <summary>Why the command does not succeed, or null if it does. Each command runs once in a process.</summary>
    public static Task<string?> FaultOfAsync(params string[] command) =>
        Faults.GetOrAdd(string.Join('\0', command), _ => new(() => ProbeAsync(command))).Value;

    private static async Task<string?> ProbeAsync(string[] command)
    {
        var shown = $"`{string.Join(' ', command)}`";
        try
        {
            using var probe = new ChildProcess(command[0], command[1..]);
            var result = await probe.FinishAsync(ProbeLimitSeconds);
            return result.ExitCode == 0
                ? null
                : $"{shown} exits with {result.ExitCode}: {(result.Error + result.Output).Trim()}";
        }
        catch (Win32Exception error)
        {
            return $"{shown} cannot be started: {new Win32Exception(error.NativeErrorCode).Message}.";
        }
        catch (TimeoutException)
        {
            return $"{shown} does not end.";
        }
    }
}
