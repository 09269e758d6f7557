using CounterfactualDensity.Distributed.Messaging;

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
        // The held tasks now finish with no way to say so.
        Relay.Release();
        await broker.ResumeAsync();

        await FinishAsEmbeddedAsync();
        Assert.DoesNotContain(workers, worker => worker.Process.HasExited);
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
