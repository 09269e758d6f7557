using System.Collections.Concurrent;
using System.Text;
using System.Text.RegularExpressions;
using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Runs;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace CounterfactualDensity.Distributed.Tests.Studies;

public sealed class MessageFaultTests(HeldServices held) : StudyTest(held)
{
    private const string CopyMark = "copy";

    [SkippableFact]
    public async Task Every_message_is_delivered_twice()
    {
        await SetUpAsync();
        StartWorkers(3);
        await Cluster.StartCoordinatorAsync();
        await using var connection = await ConnectAsync();
        await using var channel = await connection.CreateChannelAsync();
        var batches = await CopyAsync(channel, Bus.TaskQueue, body => body);
        var reports = await CopyAsync(channel, Bus.ReportExchange, body => body);

        await SubmitAsync();

        await FinishAsEmbeddedAsync();
        var keys = Studies.SelectMany(study => study.Tasks).Select(task => task.Key.ToString()).ToList();
        await Wait.UntilAsync("each task and its outcome were copied", () =>
            keys.All(key => batches.Any(body => body.Contains(key)) && reports.Any(body => body.Contains(key)))
        );
        var finished = Regex
            .Matches(Cluster.Logs, "the first Summary task ([0-9a-f]+)")
            .Select(match => match.Groups[1].Value)
            .ToList();
        Assert.True(finished.Distinct().Count() < finished.Count, "No batch was computed twice.");
    }

    [SkippableFact]
    public async Task Malformed_messages_follow_the_sound_ones()
    {
        await SetUpAsync();
        var worker = StartWorkers(1).Single();
        var coordinator = await Cluster.StartCoordinatorAsync();
        await HoldMidRunAsync(SubmitAsync);
        await using var connection = await ConnectAsync();
        await using var channel = await connection.CreateChannelAsync();
        var turn = 0;
        await CopyAsync(channel, Bus.TaskQueue, body => Spoilt(body, turn++, "tasks"));
        await CopyAsync(channel, Bus.ReportExchange, body => Spoilt(body, turn++, "batches"));
        foreach (var exchange in new[] { Bus.TaskQueue, Bus.ReportExchange })
            await channel.BasicPublishAsync(exchange, "", new byte[] { 0xFF, 0x00, 0x7B });

        await FinishAsEmbeddedAsync();

        Assert.All([worker, coordinator], node => Assert.Contains("R-FAULT", node.Error));
        Assert.DoesNotMatch("Threw|WorkerLost", coordinator.Error);

        static string Spoilt(string body, int turn, string list) =>
            (turn % 3) switch
            {
                0 => body[..(body.Length / 2)],
                1 => body.Replace($"\"{list}\"", "\"other\""),
                _ => Regex.Replace(body, $"\"{list}\": *\\[(\\s*\\])?", match =>
                    $"\"{list}\": [null{(match.Groups[1].Success ? "]" : ",")}"
                ),
            };
    }

    [SkippableFact]
    public async Task A_worker_of_another_algorithm_version_joins_and_computes_nothing()
    {
        await StartAndHoldAsync(workers: 1);

        // With the sound worker's slots held, what is queued can go only to this one.
        var other = Cluster.Start(["worker", "--threads", "1"], ScriptedNode.Command);
        var book = new RunBook(Cluster.Store);
        await Wait.UntilAsync("status names it", () =>
            Runs.Any(run =>
                book.Find(run)!.Notice?.Contains($"algorithm version {ScriptedNode.AlgorithmVersion}") == true
            )
        );

        await FinishAsEmbeddedAsync();
        Assert.Contains("declined its tasks", other.Error);
        Assert.DoesNotContain(": finished", other.Error);
    }

    /// <summary>
    /// From now on each message to an exchange is followed by what <paramref name="copy"/> makes of it. Gives the
    /// bodies seen.
    /// </summary>
    private static async Task<ConcurrentQueue<string>> CopyAsync(
        IChannel channel,
        string exchange,
        Func<string, string> copy
    )
    {
        var seen = new ConcurrentQueue<string>();
        var tap = await channel.QueueDeclareAsync();
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += async (_, message) =>
        {
            if (message.BasicProperties.AppId == CopyMark)
                return;
            var body = Encoding.UTF8.GetString(message.Body.Span);
            var properties = new BasicProperties(message.BasicProperties) { AppId = CopyMark };
            await channel.BasicPublishAsync(
                exchange,
                "",
                mandatory: false,
                properties,
                Encoding.UTF8.GetBytes(copy(body))
            );
            seen.Enqueue(body);
        };
        await channel.QueueBindAsync(tap, exchange, "");
        await channel.BasicConsumeAsync(tap, autoAck: true, consumer);
        return seen;
    }
}
