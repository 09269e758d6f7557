using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Tests.Simulation;

/// <summary>
/// A random schedule of faults. Each seed uses only some kinds, so that no kind always masks another.
/// </summary>
internal sealed class Faults(SimulatedCluster cluster)
{
    public const double Seconds = 150;

    private World World => cluster.World;

    private (string Name, Action Strike)[] Kinds =>
        [
            ("kill a worker", () => WithOne(cluster.Workers, worker => worker.Die())),
            ("kill a coordinator", () => WithOne(cluster.Coordinators, coordinator => coordinator.Die())),
            ("stop a coordinator", () => WithOne(cluster.Coordinators, coordinator => coordinator.StopCleanly())),
            ("kill mid-step", () =>
                WithOne(cluster.Processes, doomed => doomed.DieAtStoreCall(World.Random.Next(1, 20)))
            ),
            ("stall a process", () => WithOne(cluster.Processes, process => process.Stall(World.Between(1, 40)))),
            ("cut one off the store", () =>
                WithOne(cluster.Processes, process => process.LoseStore(World.Between(1, 60)))
            ),
            ("take the store down", () => cluster.StoreDownUntil = World.Seconds + Length()),
            ("take the broker down", () => cluster.Broker.GoDown(Length())),
            ("raise a disk alarm", () => cluster.Broker.RaiseAlarm(Length())),
            ("time a consumer out", () => WithOne(cluster.Workers, cluster.Broker.TakeBackFrom)),
            ("purge the queue", cluster.Broker.Purge),
            ("damage an artifact", () => WithOne([.. cluster.Store.List(ArtifactStore.Folder)], Damage)),
            // These last long enough to use up a task's attempts.
            ("kill workers again and again", () =>
                Repeat(2, () => cluster.Workers.ToList().ForEach(worker => worker.Die()))
            ),
            ("cut all workers off the store", CutWorkersOff),
            ("damage one artifact again and again", () =>
                WithOne([.. cluster.Store.List(ArtifactStore.Folder)], Curse)
            ),
        ];

    /// <summary>When the last fault is over, at the latest.</summary>
    public double End { get; private set; } = Seconds + 60;

    /// <summary>
    /// Whether a process dies, stalls or is cut off, or a message goes astray, which costs tasks attempts.
    /// </summary>
    public bool MayExhaustAttempts { get; private set; }

    public void Schedule()
    {
        cluster.FaultRate = World.OneOf([0, 0, 0.01, 0.1]);
        cluster.MessageFaultRate = World.OneOf([0, 0, 0.03, 0.2]);
        var kinds = Kinds.Where(_ => World.Chance(0.25)).ToList();
        MayExhaustAttempts =
            cluster.FaultRate + cluster.MessageFaultRate > 0
            || kinds.Exists(kind => kind.Name.Split(' ')[0] is "kill" or "stall" or "cut" or "damage");
        for (var count = kinds.Count == 0 ? 0 : World.Random.Next(1, 40); count > 0; count--)
        {
            var (name, strike) = World.OneOf(kinds);
            // Most come early, while the runs are surely live.
            World.After(Seconds * Math.Pow(World.Random.NextDouble(), 2), () =>
            {
                World.Note("fault:", name);
                strike();
            });
        }

        World.After(Seconds + 0.001, () =>
        {
            cluster.FaultRate = 0;
            cluster.MessageFaultRate = 0;
            foreach (var process in cluster.Processes)
                process.Reprieve();
        });
    }

    // Some outages are longer than any number of attempts would last.
    private double Length()
    {
        var length = World.Chance(0.1) ? World.Between(300, 900) : World.Between(1, 60);
        End = Math.Max(End, World.Seconds + length);
        return length;
    }

    private void Repeat(double interval, Action strike)
    {
        var length = World.Between(30, 200);
        End = Math.Max(End, World.Seconds + length + 30);
        for (var delay = 0.0; delay < length; delay += interval)
            World.After(delay, strike);
    }

    private void CutWorkersOff()
    {
        var length = Length();
        cluster.Workers.ForEach(worker => worker.LoseStore(length));
    }

    private void Curse(StoredItem artifact) => Repeat(0.2, () => cluster.Store.Delete(artifact.Name));

    private void WithOne<T>(IReadOnlyList<T> choices, Action<T> strike)
    {
        if (choices.Count > 0)
            strike(World.OneOf(choices));
    }

    private void Damage(StoredItem artifact)
    {
        byte[] bytes = [.. cluster.Store.Read(artifact.Name)!.Bytes];
        var place = World.Random.Next(bytes.Length);
        var way = World.Random.Next(3);
        if (way == 0 || bytes.Length == 0)
        {
            cluster.Store.Delete(artifact.Name);
            return;
        }

        bytes[place] ^= 0x10;
        cluster.Store.Write(artifact.Name, way == 1 ? bytes : bytes[..place]);
    }
}
