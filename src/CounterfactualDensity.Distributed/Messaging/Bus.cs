using MassTransit;
using Microsoft.Extensions.DependencyInjection;

namespace CounterfactualDensity.Distributed.Messaging;

/// <summary>
/// The two routes: one quorum queue that all workers share, and an exchange that copies the reports of workers and
/// coordinators to every coordinator.
/// </summary>
internal sealed class Bus(IBusControl bus)
{
    public const string TaskQueue = "cfdensity-tasks";
    public const string ReportExchange = "cfdensity-reports";

    private static readonly TimeSpan LongestSend = TimeSpan.FromSeconds(20);

    /// <summary>Whether this process is receiving.</summary>
    public bool IsConnected => bus.CheckHealth().Status == BusHealthStatus.Healthy;

    public static void AddToWorker(
        IServiceCollection services,
        BrokerAddress broker,
        int slots,
        TimeSpan drain,
        Func<IServiceProvider, Func<ComputeBatch, bool, CancellationToken, Task>> handler
    ) => Add(services, broker, TaskQueue, drain, (provider, endpoint) =>
        {
            endpoint.SetQuorumQueue();
            endpoint.PrefetchCount = slots;
            endpoint.ConcurrentMessageLimit = slots;
            endpoint.Handler<ComputeBatch>(context =>
                handler(provider)(context.Message, context.ReceiveContext.Redelivered, context.CancellationToken)
            );
        });

    public static void AddToCoordinator(
        IServiceCollection services,
        BrokerAddress broker,
        Func<IServiceProvider, Action<WorkerReport>> ofWorkers,
        Func<IServiceProvider, Action<CoordinatorReport>> ofCoordinators
    ) => Add(services, broker, $"{ReportExchange}-{Guid.NewGuid():N}", TimeSpan.FromSeconds(2), (provider, endpoint) =>
        {
            endpoint.AutoDelete = true;
            endpoint.QueueExpiration = TimeSpan.FromMinutes(1);
            endpoint.Bind(ReportExchange);
            endpoint.PrefetchCount = 256;
            // In order, so that a batch is known to have started before it is known to have been interrupted.
            endpoint.ConcurrentMessageLimit = 1;
            endpoint.Handler<WorkerReport>(context =>
            {
                ofWorkers(provider)(context.Message);
                return Task.CompletedTask;
            });
            endpoint.Handler<CoordinatorReport>(context =>
            {
                ofCoordinators(provider)(context.Message);
                return Task.CompletedTask;
            });
        });

    /// <summary>True once the broker has confirmed it.</summary>
    public Task<bool> TrySendAsync(ComputeBatch batch) => TrySendAsync(TaskQueue, batch, isDurable: true);

    public Task<bool> TrySendAsync(WorkerReport report) => TrySendAsync(ReportExchange, report, isDurable: false);

    public Task<bool> TrySendAsync(CoordinatorReport report) => TrySendAsync(ReportExchange, report, isDurable: false);

    private static void Add(
        IServiceCollection services,
        BrokerAddress broker,
        string queue,
        TimeSpan drain,
        Action<IServiceProvider, IRabbitMqReceiveEndpointConfigurator> configure
    )
    {
        // The variable overrides the code, and the default posts usage data to the library's vendor.
        Environment.SetEnvironmentVariable("MASSTRANSIT_USAGE_TELEMETRY", "false");
        services.AddSingleton<Bus>();
        services.Configure<MassTransitHostOptions>(host =>
        {
            host.ConsumerStopTimeout = drain;
            host.StopTimeout = drain + TimeSpan.FromSeconds(5);
        });
        services.AddMassTransit(transit =>
        {
            transit.DisableUsageTelemetry();
            transit.UsingRabbitMq(
                (provider, rabbit) =>
                {
                    broker.Configure(rabbit);
                    rabbit.ReceiveEndpoint(queue, endpoint =>
                    {
                        // What cannot be read is logged and dropped. If it was a task, the coordinator sends it again.
                        endpoint.ConfigureConsumeTopology = false;
                        endpoint.PublishFaults = false;
                        endpoint.DiscardFaultedMessages();
                        endpoint.DiscardSkippedMessages();
                        configure(provider, endpoint);
                    });
                }
            );
        });
    }

    private async Task<bool> TrySendAsync<T>(string exchange, T message, bool isDurable)
        where T : class
    {
        try
        {
            using var limit = new CancellationTokenSource(LongestSend);
            var endpoint = await bus.GetSendEndpoint(new Uri($"exchange:{exchange}"));
            await endpoint.Send(message, context => context.Durable = isDurable, limit.Token).WaitAsync(limit.Token);
            return true;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The client has many exceptions for a lost connection, and the bus logs the loss itself.
            return false;
        }
    }
}
