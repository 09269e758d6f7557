using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using RabbitMQ.Client;

namespace CounterfactualDensity.Distributed.Messaging;

/// <param name="ConnectedSince">A timestamp: reports from before it may have been lost.</param>
/// <param name="EmptyAt">A timestamp at which no message was waiting, or zero.</param>
/// <param name="Alarm">Why the broker takes no messages from anyone, if it does not.</param>
internal sealed record QueueView(int Workers, long ConnectedSince, long EmptyAt, string? Alarm = null);

/// <summary>
/// Declares the task queue, since the broker confirms a message that no queue receives, and watches it: who is
/// attached, and whether what was sent is still there.
/// </summary>
internal sealed class QueueWatch(
    BrokerAddress broker,
    Bus bus,
    AlarmWatch alarms,
    TimeProvider clock,
    ILogger<QueueWatch> log
) : BackgroundService
{
    private volatile QueueView? _view;

    /// <summary>Null while the broker cannot be reached, or reports cannot be heard.</summary>
    public QueueView? View => _view;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        for (var isFirstFailure = true; !stoppingToken.IsCancellationRequested; await Task.Delay(1000, stoppingToken))
        {
            try
            {
                await using var connection = await broker.ConnectAsync(stoppingToken);
                await using var channel = await connection.CreateChannelAsync(cancellationToken: stoppingToken);
                isFirstFailure = true;
                while (true)
                {
                    _view = await LookAsync(channel, stoppingToken);
                    await Task.Delay(_view is null ? 200 : 1000, stoppingToken);
                }
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                if (isFirstFailure)
                    log.BrokerUnreachable(error.GetBaseException().Message);
                _view = null;
                isFirstFailure = false;
            }
        }
    }

    private async Task<QueueView?> LookAsync(IChannel channel, CancellationToken cancellation)
    {
        // Exactly what a worker's endpoint declares, or the broker would refuse the second of them.
        var asked = clock.GetTimestamp();
        var queue = await channel.QueueDeclareAsync(
            Bus.TaskQueue,
            durable: true,
            exclusive: false,
            autoDelete: false,
            new Dictionary<string, object?> { ["x-queue-type"] = "quorum" },
            cancellationToken: cancellation
        );
        await channel.ExchangeDeclareAsync(
            Bus.TaskQueue,
            ExchangeType.Fanout,
            durable: true,
            cancellationToken: cancellation
        );
        await channel.QueueBindAsync(Bus.TaskQueue, Bus.TaskQueue, "", cancellationToken: cancellation);
        return bus.IsConnected
            ? new QueueView(
                (int)queue.ConsumerCount,
                _view is { Alarm: null } ? _view.ConnectedSince : asked,
                queue.MessageCount == 0 ? asked : _view?.EmptyAt ?? 0,
                alarms.Alarm
            )
            : null;
    }
}
