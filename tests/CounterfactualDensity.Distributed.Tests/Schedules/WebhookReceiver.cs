using System.Collections.Concurrent;
using CounterfactualDensity.Distributed.Schedules;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Logging;

namespace CounterfactualDensity.Distributed.Tests.Schedules;

/// <summary>A web server on loopback that keeps what it is sent.</summary>
internal sealed class WebhookReceiver : IAsyncDisposable
{
    private readonly WebApplication _server;

    private WebhookReceiver()
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        _server = builder.Build();
        _server.Run(async context =>
        {
            using var body = new StreamReader(context.Request.Body);
            Received.Enqueue((await body.ReadToEndAsync(), context.Request.Headers[Webhook.SignatureHeader]));
            context.Response.StatusCode = Status;
            context.Response.Headers.Location = "/elsewhere";
        });
    }

    public ConcurrentQueue<(string Body, string? Signature)> Received { get; } = [];

    public int Status { get; set; } = 204;

    public string Url => _server.Urls.Single() + "/hook/token-in-the-address";

    public static async Task<WebhookReceiver> StartAsync()
    {
        var receiver = new WebhookReceiver();
        await receiver._server.StartAsync();
        return receiver;
    }

    public ValueTask DisposeAsync() => _server.DisposeAsync();
}
