using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Tests.Storage;

namespace CounterfactualDensity.Distributed.Tests.Simulation;

/// <summary>Processes, a broker and a store in one world. Whatever dies is replaced after a while.</summary>
internal sealed class SimulatedCluster
{
    private int _started;

    public SimulatedCluster(int seed)
    {
        World = new World(seed);
        Store = new MemoryStore(World.Clock);
        Broker = new SimulatedBroker(this);
        Book = new RunBook(Store, World.Clock);
    }

    public World World { get; }

    public MemoryStore Store { get; }

    public SimulatedBroker Broker { get; }

    /// <summary>The test's own view, which no fault touches.</summary>
    public RunBook Book { get; }

    public Planner Planner { get; } = new("1", BoostingEngine.FastTree, SmallStudies.Plan);

    public List<SimulatedCoordinator> Coordinators { get; } = [];

    public List<SimulatedWorker> Workers { get; } = [];

    public IReadOnlyList<SimulatedProcess> Processes => [.. Coordinators, .. Workers];

    /// <summary>How often the processes have called the store.</summary>
    public Dictionary<StoreCall, int> Calls { get; } = [];

    /// <summary>The chance that a call to the store, or its answer, or a confirmation of the broker is lost.</summary>
    public double FaultRate { get; set; }

    /// <summary>The chance that a message is lost, and the same that it is doubled, and that it is late.</summary>
    public double MessageFaultRate { get; set; }

    public double StoreDownUntil { get; set; }

    public void StartCoordinator() => Coordinators.Add(new SimulatedCoordinator(this, $"coordinator-{++_started}"));

    public void StartWorker()
    {
        Workers.Add(new SimulatedWorker(this, $"worker-{++_started}", slots: World.Random.Next(1, 4)));
        Broker.Deliver();
    }

    public void Replace(SimulatedProcess dead)
    {
        var wasWorker = Workers.RemoveAll(worker => worker == dead) > 0;
        Coordinators.RemoveAll(coordinator => coordinator == dead);
        World.After(World.Between(0.5, 20), wasWorker ? StartWorker : StartCoordinator);
    }
}
