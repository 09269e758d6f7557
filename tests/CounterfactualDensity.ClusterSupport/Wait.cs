using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace CounterfactualDensity.ClusterSupport;

internal static class Wait
{
    /// <summary>Long enough for a loaded machine: the limit only turns a hang into a failure.</summary>
    public static readonly TimeSpan Limit = TimeSpan.FromMinutes(5);

    public static Task UntilAsync(string what, Func<bool> condition) =>
        UntilAsync(what, () => Task.FromResult(condition()));

    public static async Task UntilAsync(string what, Func<Task<bool>> condition)
    {
        for (
            var clock = Stopwatch.StartNew();
            !await condition();
            await Task.Delay(TimeSpan.FromSeconds(Math.Clamp(clock.Elapsed.TotalSeconds / 10, 0.1, 0.5)))
        )
        {
            if (clock.Elapsed > Limit)
                throw new TimeoutException($"Gave up waiting until {what}.");
        }
    }

    public static Task ForPortAsync(int port, ChildProcess server) => UntilAsync($"port {port} listens", async () =>
        {
            if (server.Process.HasExited)
                throw new InvalidOperationException(
                    $"The server for port {port} has exited:\n{server.Output}{server.Error}"
                );
            return await Ports.ListensAsync(port);
        });
}

internal static class Ports
{
    // Below the range from which the system numbers outgoing connections, so that none takes a port while its server
    // restarts.
    private static int _next = 10_000 + (Environment.ProcessId % 200 * 100);

    /// <summary>The first of <paramref name="count"/> free loopback ports in a row.</summary>
    public static int Free(int count = 1)
    {
        while (true)
        {
            var first = Interlocked.Add(ref _next, count) - count;
            if (Enumerable.Range(first, count).All(CanBind))
                return first;
        }
    }

    public static async Task<bool> ListensAsync(int port)
    {
        using var client = new TcpClient(AddressFamily.InterNetwork);
        try
        {
            await client.ConnectAsync(IPAddress.Loopback, port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }

    private static bool CanBind(int port)
    {
        using var listener = new TcpListener(IPAddress.Loopback, port);
        try
        {
            listener.Start();
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
