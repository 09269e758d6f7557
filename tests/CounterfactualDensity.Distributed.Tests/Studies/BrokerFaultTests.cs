using CounterfactualDensity.Distributed.Coordination;
using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Tests.Api;

namespace CounterfactualDensity.Distributed.Tests.Studies;

public sealed class BrokerFaultTests(HeldServices held) : StudyTest(held)
{
    [SkippableFact]
    public async Task The_broker_is_killed_and_restarted()
    {
        await using var broker = await TestBroker.StartAsync(virtualHosts: 1);
        var workers = await StartAndHoldAsync(workers: 3, broker.NewVirtualHost());

        await broker.HaltAsync();
        await EachRunSaysAsync("The broker cannot be reached.");
        Assert.Equal(200, (await Cluster.CallAsync(null, "GET", "/health/ready")).Status);
        Assert.Equal(503, (await Cluster.CallAsync(null, "GET", "/health/broker")).Status);
        // The held tasks now finish with no way to say so.
        Relay.Release();
        await broker.ResumeAsync();

        await FinishAsEmbeddedAsync();
        Assert.DoesNotContain(workers, worker => worker.Process.HasExited);
    }

    [SkippableFact]
    public async Task The_broker_raises_a_disk_alarm_and_takes_back_tasks_that_outlast_its_consumer_timeout()
    {
        await using var broker = await TestBroker.StartAsync(virtualHosts: 1);
        await broker.ControlAsync(
            "eval",
            "application:set_env(rabbit, consumer_timeout, 5000), "
                + "application:set_env(rabbit, channel_tick_interval, 500)."
        );
        await StartAndHoldAsync(workers: 3, broker.NewVirtualHost());
        foreach (var run in Runs)
            await Cluster.StatusWhenAsync(run, status => status.Notice?.Contains("consumer_timeout") == true);

        await broker.ControlAsync("set_disk_free_limit", "1000000GB");
        await EachRunSaysAsync("The broker takes no messages, since it is low on disk.");
        Assert.Equal("the broker is low on disk", (await Cluster.CallAsync(null, "GET", "/health/broker")).Body);
        // Longer than a worker may otherwise be silent.
        await Task.Delay(Flight.Silence + WorkerReport.Beat);
        await broker.ControlAsync("set_disk_free_limit", "1MB");

        await FinishAsEmbeddedAsync();
        Assert.Contains("outlasted its consumer_timeout", Cluster.Logs);
        Assert.DoesNotContain("lack of memory", Cluster.Logs);
    }

    [SkippableFact]
    public async Task The_queue_is_purged()
    {
        await StartAndHoldAsync(workers: 1);
        await using var connection = await ConnectAsync();
        await using var channel = await connection.CreateChannelAsync();

        await Wait.UntilAsync("messages are purged", async () => await channel.QueuePurgeAsync(Bus.TaskQueue) > 0);

        await FinishAsEmbeddedAsync();
        Assert.Contains("was lost, and will be sent again.", Cluster.Logs);
    }
}
