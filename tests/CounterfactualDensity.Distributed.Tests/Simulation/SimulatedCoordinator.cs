using CounterfactualDensity.Distributed.Coordination;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Tests.Simulation;

/// <summary>The real supervisor and drivers, stepped by the world in place of their threads.</summary>
internal sealed class SimulatedCoordinator : SimulatedProcess
{
    private bool _isLookDue;

    public SimulatedCoordinator(SimulatedCluster cluster, string name)
        : base(cluster, name)
    {
        var broker = cluster.Broker;
        var started = World.Clock.GetTimestamp();
        Book = new RunBook(Store, World.Clock);
        Fleet = new Fleet(batch => broker.SendAsync(this, batch), () => broker.ViewSince(started), 4096, World.Clock);
        var services = new DriverServices(
            Book,
            new ArtifactStore(Store),
            new Lineage(Store),
            new ValueCache(),
            cluster.Planner,
            Fleet,
            World.LogOf<RunDriver>(name)
        )
        {
            AggregationThreads = 1,
        };
        Supervisor = new RunSupervisor(name, services, report => broker.Report(this, to => to.Hear(report)), Launch);
        Supervisor.Woken += LookSoon;
        LookSoon();
        Every(RunSupervisor.Beat.TotalSeconds, Supervisor.Look);
    }

    public RunBook Book { get; }

    public Fleet Fleet { get; }

    public RunSupervisor Supervisor { get; }

    public void StopCleanly()
    {
        Supervisor.HandBack();
        Die();
    }

    private void LookSoon()
    {
        if (_isLookDue)
            return;
        _isLookDue = true;
        After(0.001, () =>
        {
            _isLookDue = false;
            Supervisor.Look();
        });
    }

    private void Launch(RunDriver driver)
    {
        // Only the latest appointment is kept, as when a thread is woken from its wait.
        var appointment = 0;
        var hasEnded = false;
        driver.Woken += () => StepAfter(0.001);
        StepAfter(0);

        void StepAfter(double seconds)
        {
            var mine = ++appointment;
            After(seconds, () =>
            {
                if (mine == appointment && !hasEnded)
                    Step(mine);
            });
        }

        void Step(int mine)
        {
            var wait = driver.Step();
            hasEnded = wait is null;
            if (hasEnded)
                LookSoon();
            else if (mine == appointment)
                StepAfter(wait!.Value.TotalSeconds + 0.001);
        }
    }
}
