using CounterfactualDensity.Distributed.Observability;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using RabbitMQ.Client;

namespace CounterfactualDensity.Distributed.Messaging;

/// <summary>
/// Finds out whether the broker has a disk or memory alarm. It tells only connections that publish, and then reads no
/// more from them. So this keeps a connection of its own, on which it publishes an empty message to no queue.
/// </summary>
internal sealed class AlarmWatch(BrokerAddress broker, ILogger<AlarmWatch> log) : BackgroundService
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    private volatile string? _alarm;

    /// <summary>In the broker's words, like "low on disk". Null if there is none.</summary>
    public string? Alarm => _alarm;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            try
            {
                await WatchAsync(await broker.ConnectAsync(stoppingToken), stoppingToken);
            }
            catch (Exception) when (!stoppingToken.IsCancellationRequested)
            {
                // The watch on the queue logs the outage.
            }

            _alarm = null;
            await Task.Delay(Pause, stoppingToken);
        }
    }

    private async Task WatchAsync(IConnection connection, CancellationToken stopping)
    {
        connection.ConnectionBlockedAsync += (_, blocked) => NoteAsync(LogText.Plain(blocked.Reason));
        connection.ConnectionUnblockedAsync += (_, _) => NoteAsync(null);
        try
        {
            var channel = await connection.CreateChannelAsync(cancellationToken: stopping);
            while (channel.IsOpen)
            {
                if (_alarm is null)
                    await channel.BasicPublishAsync("", "cfdensity-no-queue", ReadOnlyMemory<byte>.Empty, stopping);
                await Task.Delay(Pause, stopping);
            }
        }
        finally
        {
            // A blocked connection would never answer a polite close.
            await connection.AbortAsync(Pause);
        }
    }

    private Task NoteAsync(string? alarm)
    {
        _alarm = alarm;
        if (alarm is null)
            log.AlarmCleared();
        else
            log.AlarmRaised(alarm);
        return Task.CompletedTask;
    }
}
