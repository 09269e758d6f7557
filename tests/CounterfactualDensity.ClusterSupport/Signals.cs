using System.Globalization;

namespace CounterfactualDensity.ClusterSupport;

internal static class Signals
{
    /// <summary>Sends SIGTERM, as Kubernetes does.</summary>
    public static async Task TerminateAsync(this ChildProcess child)
    {
        using var kill = new ChildProcess("sh", ["-c", "kill -TERM " + child.Process.Id.ToString(CultureInfo.InvariantCulture)]);
        await kill.FinishAsync();
    }
}
