using System.Collections.Concurrent;
using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace CounterfactualDensity.Deploy.Tests;

/// <summary>
/// A server on loopback that accepts any request and keeps its path. It stands in for the trace viewer and a webhook's
/// receiver.
/// </summary>
internal sealed class Sink(WebApplication server, ConcurrentBag<string> paths) : IAsyncDisposable
{
    public string Url => server.Urls.Single();

    public IEnumerable<string> Paths => paths;

    /// <param name="protocols">HTTP/2 alone for gRPC.</param>
    public static async Task<Sink> StartAsync(HttpProtocols protocols)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
                kestrel.Listen(IPAddress.Loopback, 0, listener => listener.Protocols = protocols)
            );
        var server = builder.Build();
        var paths = new ConcurrentBag<string>();
        server.Run(async context =>
        {
            await context.Request.Body.CopyToAsync(Stream.Null);
            paths.Add(context.Request.Path);
            if (context.Response.SupportsTrailers())
                context.Response.AppendTrailer("grpc-status", "0");
        });
        await server.StartAsync();
        return new Sink(server, paths);
    }

    public ValueTask DisposeAsync() => server.DisposeAsync();
}
