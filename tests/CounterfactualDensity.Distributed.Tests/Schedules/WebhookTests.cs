using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tests.Storage;
using Microsoft.Extensions.Logging;

namespace CounterfactualDensity.Distributed.Tests.Schedules;

public sealed class WebhookTests
{
    private readonly KeptLog _log = new();

    [Fact]
    public async Task Each_end_is_announced_once_signed_and_in_counts_alone()
    {
        await using var receiver = await WebhookReceiver.StartAsync();
        using var rig = new ScheduleRig();
        rig.NextDay();
        rig.Runs.Data = () => 1500;
        rig.NextDay();
        rig.Runs.State = FiringState.Failed;
        rig.NextDay();

        Assert.Null(await AnnounceAsync(rig, receiver));
        rig.Clock.Advance(TimeSpan.FromHours(2));
        await AnnounceAsync(rig, receiver);

        Assert.Equal(
            [
                "Run 1 of registry finished. 1,000 rows.",
                "Run 2 of registry finished. The data changed. 1,500 rows (+500); 1 estimate moved; 0 new cautions.",
                "Run 3 of registry failed. The history has the reason.",
            ],
            receiver.Received.Select(message => (string?)JsonNode.Parse(message.Body)!["text"])
        );
        Assert.All(receiver.Received, message =>
        {
            Assert.Equal(
                "sha256="
                    + Convert.ToHexStringLower(HMACSHA256.HashData("shared"u8, Encoding.UTF8.GetBytes(message.Body))),
                message.Signature
            );
            Assert.Equal(
                [
                    "format_version",
                    "id",
                    "schedule",
                    "number",
                    "state",
                    "run",
                    "due",
                    "finished",
                    "rows",
                    "changed",
                    "text",
                    "team",
                    "data_caution",
                    "unchanged_runs",
                ],
                JsonNode.Parse(message.Body)!.AsObject().Select(field => field.Key)
            );
            Assert.DoesNotMatch("placebo|cohort|shared", message.Body);
        });
    }

    [Theory]
    [InlineData(500)]
    [InlineData(307)]
    public async Task A_refusal_is_retried_with_back_off_and_then_dropped(int status)
    {
        await using var receiver = await WebhookReceiver.StartAsync();
        receiver.Status = status;
        using var rig = new ScheduleRig();
        rig.NextDay();
        var start = rig.Clock.GetUtcNow();
        var attempts = new List<double>();

        for (var half = 0; half < 200; half++)
        {
            await AnnounceAsync(rig, receiver);
            while (attempts.Count < receiver.Received.Count)
                attempts.Add((rig.Clock.GetUtcNow() - start).TotalMinutes);
            rig.Clock.Advance(TimeSpan.FromSeconds(30));
        }

        Assert.Equal([0, 0.5, 2.5, 12.5, 72.5], attempts);
        Assert.Single(receiver.Received.Distinct());
        Assert.Empty(rig.Schedules.Read(ScheduleRig.Name)!.Outbox);
        Assert.Equal("Gave up announcing run 1 of schedule registry after 5 attempts", _log.Lines[^1]);
        Assert.DoesNotContain(_log.Lines, line => line.Contains("token", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Two_coordinators_make_one_attempt()
    {
        await using var receiver = await WebhookReceiver.StartAsync();
        using var rig = new ScheduleRig();
        rig.NextDay();

        await AnnounceAsync(
            rig,
            receiver,
            WatchedStore.OnChange(rig.Store, () => Task.Run(() => AnnounceAsync(rig, receiver)).Wait())
        );

        Assert.Single(receiver.Received);
    }

    [Theory]
    [InlineData("hooks.example.org/token")]
    [InlineData("ftp://hooks.example.org/token")]
    [InlineData("https://user:token@hooks.example.org/")]
    public void A_wrong_address_is_refused_without_being_repeated(string url) =>
        Assert.DoesNotContain("token", Assert.Throws<InputException>(() => Webhook.From(url, null)).Message);

    private async Task<DateTimeOffset?> AnnounceAsync(ScheduleRig rig, WebhookReceiver receiver, IStore? through = null)
    {
        using var webhook = Webhook.From(receiver.Url, "shared")!;
        return await new WebhookOutbox(new ScheduleStore(through ?? rig.Store), webhook, rig.Clock, _log).AdvanceAsync(
            ScheduleRig.Name,
            CancellationToken.None
        );
    }

    private sealed class KeptLog : ILogger<WebhookOutbox>
    {
        public List<string> Lines { get; } = [];

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter
        ) => Lines.Add(formatter(state, exception));
    }
}
