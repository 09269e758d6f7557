using System.Collections.Concurrent;
using System.Text;
using CounterfactualDensity.Distributed.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace CounterfactualDensity.Distributed.Tests.Scripted;

/// <summary>
/// One span, metric or log record, with the service that sent it. Field numbers are those of opentelemetry-proto.
/// </summary>
internal sealed record Signal(string Kind, string Service, byte[] Message)
{
    public byte[] Field(int number) => OtlpReceiver.Fields(Message, number).FirstOrDefault() ?? [];

    public string Text(int number) => Encoding.UTF8.GetString(Field(number));

    public string? Attribute(int number, string key) => OtlpReceiver.Attribute(Message, number, key);
}

/// <summary>Receives OTLP over HTTP on loopback.</summary>
internal sealed class OtlpReceiver : IAsyncDisposable
{
    private readonly string _url = $"http://127.0.0.1:{Ports.Free()}";
    private WebApplication? _app;

    public ConcurrentQueue<Signal> Signals { get; } = new();

    public Dictionary<string, string> Environment =>
        new()
        {
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = _url,
            ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
            ["OTEL_BSP_SCHEDULE_DELAY"] = "1000",
            ["OTEL_METRIC_EXPORT_INTERVAL"] = "3000",
        };

    public static string? Attribute(byte[] message, int number, string key) =>
        Fields(message, number)
            .Where(pair => Encoding.UTF8.GetString(Fields(pair, 1).Single()) == key)
            .Select(pair => Encoding.UTF8.GetString(Fields(Fields(pair, 2).Single(), 1).Single()))
            .FirstOrDefault();

    /// <summary>The length-delimited fields of a protobuf message that have this number.</summary>
    public static List<byte[]> Fields(byte[] message, int number)
    {
        var found = new List<byte[]>();
        using var reader = new BinaryReader(new MemoryStream(message));
        while (reader.BaseStream.Position < message.Length)
        {
            var tag = reader.Read7BitEncodedInt();
            if ((tag & 7) == 0)
                reader.Read7BitEncodedInt64();
            else if (
                reader.ReadBytes(
                    (tag & 7) switch
                    {
                        1 => 8,
                        5 => 4,
                        _ => reader.Read7BitEncodedInt(),
                    }
                )
                    is var bytes
                && tag == ((number << 3) | 2)
            )
                found.Add(bytes);
        }

        return found;
    }

    public Task StartAsync()
    {
        _app = NodeHost.WebBuilder([_url]).Build();
        _app.MapPost("/v1/{kind}", async (string kind, HttpRequest request) =>
        {
            var body = new MemoryStream();
            await request.Body.CopyToAsync(body);
            foreach (var resource in Fields(body.ToArray(), 1))
            {
                var service = Attribute(Fields(resource, 1).Single(), 1, "service.name")!;
                foreach (var message in Fields(resource, 2).SelectMany(scope => Fields(scope, 2)))
                    Signals.Enqueue(new Signal(kind, service, message));
            }
        });
        return _app.StartAsync();
    }

    public ValueTask DisposeAsync() => _app?.DisposeAsync() ?? ValueTask.CompletedTask;
}
