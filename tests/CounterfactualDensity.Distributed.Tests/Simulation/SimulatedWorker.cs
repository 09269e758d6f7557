using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Distributed.Work;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Tests.Simulation;

/// <summary>
/// The real handler and runner. A batch computes at its start, and then holds its slot for a random time.
/// </summary>
internal sealed class SimulatedWorker : SimulatedProcess, IComputeSlots
{
    private readonly Queue<(int Slots, Action Start)> _waiting = new();
    private int _free;

    public SimulatedWorker(SimulatedCluster cluster, string name, int slots)
        : base(cluster, name)
    {
        Slots = slots;
        _free = slots;
        var announcer = new Announcer(name, slots, SendAsync, CancellationToken.None);
        var runs = new OpenRuns(new RunBook(Store, World.Clock), cluster.Planner, World.Clock);
        var runner = new BatchRunner(
            runs,
            cluster.Planner,
            new ArtifactStore(Store),
            new ValueCache(),
            new Uploads(Store),
            World.LogOf<BatchRunner>(name)
        );
        Handler = new BatchHandler(runner, this, announcer, World.Clock, World.LogOf<BatchHandler>(name));
        Every(WorkerReport.Beat.TotalSeconds, () =>
        {
            announcer.AnnounceAsync(announcer.Held);
            runs.Look();
        });
    }

    public int Slots { get; }

    public BatchHandler Handler { get; }

    public override void Die()
    {
        base.Die();
        // The broker sees a closed connection at once, and a vanished machine only when its heartbeats stop.
        World.After(World.Chance(0.7) ? 0.01 : 60, () => Cluster.Broker.TakeBackFrom(this));
    }

    public Task<T> RunAsync<T>(Func<T> work, bool alone, CancellationToken cancellation)
    {
        var done = new TaskCompletionSource<T>();
        var slots = alone ? Slots : 1;
        _waiting.Enqueue((slots, Start));
        StartWhatFits();
        return done.Task;

        void Start()
        {
            var result = work();
            After(World.Chance(0.05) ? World.Between(5, 40) : World.Between(0.05, 3), () =>
            {
                _free += slots;
                done.SetResult(result);
                StartWhatFits();
            });
        }
    }

    private void StartWhatFits()
    {
        while (_waiting.TryPeek(out var next) && next.Slots <= _free)
        {
            _free -= next.Slots;
            After(0.001, _waiting.Dequeue().Start);
        }
    }

    private Task SendAsync(WorkerReport report)
    {
        Cluster.Broker.Report(this, to => to.Hear(report));
        return Task.CompletedTask;
    }
}
