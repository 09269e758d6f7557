using System.Diagnostics.Metrics;
using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Observability;
using Microsoft.Extensions.Hosting;

namespace CounterfactualDensity.Distributed.Coordination;

/// <summary>Gives the supervisor and each driver a thread, since calls to the store and pooling both block.</summary>
internal sealed class SupervisorService : BackgroundService
{
    private readonly ManualResetEventSlim _wake = new(false, spinCount: 0);
    private readonly Meter _meter = new(Telemetry.Name);
    private volatile Task _lastReport = Task.CompletedTask;

    public SupervisorService(DriverServices services, Bus bus)
    {
        void Report(CoordinatorReport report)
        {
            // Beats must not pile up behind a broker that is away or blocked.
            if (services.Fleet.HeardSince is not null)
                _lastReport = bus.TrySendAsync(report);
        }

        Supervisor = new RunSupervisor(Telemetry.InstanceName, services, Report, Launch);
        Supervisor.Woken += _wake.Set;
        _meter.CreateObservableGauge(
            "cfdensity.workers",
            () => services.Fleet.Workers,
            "{worker}",
            "Workers that take work."
        );
        _meter.CreateObservableGauge(
            "cfdensity.tasks.waiting",
            () => Supervisor.WaitingTasks,
            "{task}",
            "Tasks of this coordinator's runs that have not begun."
        );
    }

    public RunSupervisor Supervisor { get; }

    public override void Dispose()
    {
        _meter.Dispose();
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await Task.Factory.StartNew(
            () => Supervise(stoppingToken),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        // The news that runs were handed back should leave before the bus stops.
        await Task.WhenAny(_lastReport, Task.Delay(RunSupervisor.Beat, CancellationToken.None));
    }

    private void Supervise(CancellationToken stopping)
    {
        using var registration = stopping.Register(_wake.Set);
        while (!stopping.IsCancellationRequested)
        {
            _wake.Reset();
            Supervisor.Look();
            _wake.Wait(RunSupervisor.Beat, CancellationToken.None);
        }

        Supervisor.HandBack();
    }

    private void Launch(RunDriver driver) =>
        new Thread(() => Drive(driver)) { IsBackground = true, Name = "run" }.Start();

    private void Drive(RunDriver driver)
    {
        var wake = new ManualResetEventSlim(false, spinCount: 0);
        driver.Woken += wake.Set;
        while (driver.Step() is { } wait)
        {
            wake.Wait(wait);
            wake.Reset();
        }

        _wake.Set();
    }
}
