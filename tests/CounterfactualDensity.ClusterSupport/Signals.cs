using System.Globalization;

namespace CounterfactualDensity.ClusterSupport;

internal static class Signals
{
    /// <summary>Sends SIGTERM, as Kubernetes does.</summary>
    public static Task TerminateAsync(this ChildProcess child) => child.SignalAsync("TERM");

    public static async Task SignalAsync(this ChildProcess child, string signal)
    {
        using var kill = new ChildProcess(
            "sh",
            ["-c", $"kill -{signal} " + child.Process.Id.ToString(CultureInfo.InvariantCulture)]
        );
        await kill.FinishAsync();
    }
}
