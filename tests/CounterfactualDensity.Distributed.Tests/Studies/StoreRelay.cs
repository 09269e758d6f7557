using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Tests.Studies;

/// <summary>
/// Stands between a cluster and the emulator, to stop a task just before it stores its artifact, to cut the store
/// off, or to answer that it is busy.
/// </summary>
internal sealed class StoreRelay : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, Ports.Free());
    private readonly ConcurrentDictionary<TcpClient, bool> _clients = new();
    private readonly ConcurrentDictionary<string, bool> _toHold = new();
    private readonly int _target;
    private volatile bool _isCut;
    private volatile Lazy<Task>? _busySpell;
    private int _refusals;

    public StoreRelay(int target)
    {
        _target = target;
        _listener.Start();
        _ = Task.Run(AcceptAsync);
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public int Refusals => _refusals;

    /// <summary>Whether a write of each of the artifacts has been held.</summary>
    public bool HoldsAll => !_toHold.Values.Contains(false);

    /// <summary>
    /// The next write is refused with 503 ServerBusy, and so is every request for this long after it.
    /// </summary>
    public void BeBusyFromNextWrite(TimeSpan length) => _busySpell = new Lazy<Task>(() => Task.Delay(length));

    public void Hold(ContentKey artifact) => _toHold[artifact.ToString()] = false;

    /// <summary>
    /// Held writes never arrive: their connections are closed, and a writer that still lives tries again.
    /// </summary>
    public void Release()
    {
        _toHold.Clear();
        _isCut = false;
        foreach (var (client, _) in _clients.Where(client => client.Value))
            client.Dispose();
    }

    /// <summary>Closes every connection, and each new one until the release.</summary>
    public void Cut()
    {
        _isCut = true;
        foreach (var client in _clients.Keys)
            client.Dispose();
    }

    public void Dispose()
    {
        _listener.Dispose();
        Cut();
    }

    private async Task AcceptAsync()
    {
        while (true)
            _ = RelayAsync(await _listener.AcceptTcpClientAsync());
    }

    private async Task RelayAsync(TcpClient client)
    {
        using (client)
        using (var server = new TcpClient(AddressFamily.InterNetwork) { NoDelay = true })
        {
            _clients[client] = false;
            client.NoDelay = true;
            if (!_isCut)
            {
                await server.ConnectAsync(IPAddress.Loopback, _target);
                await Task.WhenAny(
                    ForwardAsync(client, server.GetStream()),
                    server.GetStream().CopyToAsync(client.GetStream())
                );
            }

            _clients.TryRemove(client, out _);
        }
    }

    private async Task RefuseAsync(Stream client)
    {
        Interlocked.Increment(ref _refusals);
        await client.WriteAsync("HTTP/1.1 503 Server Busy\r\nx-ms-error-code: ServerBusy\r\n"u8.ToArray());
        await client.WriteAsync("Content-Length: 0\r\nConnection: close\r\n\r\n"u8.ToArray());
        await client.CopyToAsync(Stream.Null);
    }

    private async Task ForwardAsync(TcpClient client, Stream server)
    {
        var buffer = new byte[1 << 16];
        for (int count; (count = await client.GetStream().ReadAsync(buffer)) > 0; )
        {
            var line = buffer.AsSpan(0, count).StartsWith("PUT "u8)
                ? Encoding.ASCII.GetString(buffer, 0, Math.Min(count, 200))
                : "";
            if (_busySpell is { } busy && (busy.IsValueCreated || line.Length > 0) && !busy.Value.IsCompleted)
            {
                await RefuseAsync(client.GetStream());
                return;
            }

            // Marked before the second look, so that a release between the two cannot leave it held for ever.
            if (
                _toHold.Keys.FirstOrDefault(line.Contains) is { } key
                && (_clients[client] = true)
                && (_toHold.TryUpdate(key, true, false) || _toHold.ContainsKey(key))
            )
            {
                await client.GetStream().CopyToAsync(Stream.Null);
                return;
            }

            await server.WriteAsync(buffer.AsMemory(0, count));
        }
    }
}
