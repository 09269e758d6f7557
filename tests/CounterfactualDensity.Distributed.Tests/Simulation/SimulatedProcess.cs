using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tests.Storage;

namespace CounterfactualDensity.Distributed.Tests.Simulation;

/// <summary>What coordinators and workers share: they can die, stall and lose the store.</summary>
internal abstract class SimulatedProcess
{
    private double _stalledUntil;
    private double _cutOffUntil;
    private int _callsToLive = -1;

    protected SimulatedProcess(SimulatedCluster cluster, string name)
    {
        Cluster = cluster;
        Name = name;
        Store = new WatchedStore(cluster.Store) { Before = BeforeCall, AfterWrite = () => FailBy(cluster.FaultRate) };
    }

    public string Name { get; }

    public bool IsAlive { get; private set; } = true;

    protected SimulatedCluster Cluster { get; }

    protected World World => Cluster.World;

    protected IStore Store { get; }

    public virtual void Die()
    {
        if (!IsAlive)
            return;
        World.Note(Name, "dies");
        IsAlive = false;
        Cluster.Replace(this);
    }

    /// <summary>So that it dies in the middle of a step.</summary>
    public void DieAtStoreCall(int calls) => _callsToLive = calls;

    public void Reprieve() => _callsToLive = -1;

    public void Stall(double seconds) => _stalledUntil = World.Seconds + seconds;

    public void LoseStore(double seconds) => _cutOffUntil = World.Seconds + seconds;

    /// <summary>Does it then, or at the end of a stall, or never if the process has died.</summary>
    public void After(double seconds, Action action) => World.After(seconds, () =>
        {
            if (IsAlive && World.Seconds < _stalledUntil)
                After(_stalledUntil - World.Seconds + 0.001, action);
            else if (IsAlive)
                action();
        });

    protected void Every(double seconds, Action action) => After(seconds, () =>
        {
            action();
            Every(seconds, action);
        });

    private void BeforeCall(StoreCall call, string name)
    {
        Cluster.Calls[call] = Cluster.Calls.GetValueOrDefault(call) + 1;
        if (_callsToLive > 0 && --_callsToLive == 0)
            Die();
        FailBy(!IsAlive || World.Seconds < Math.Max(_cutOffUntil, Cluster.StoreDownUntil) ? 1 : Cluster.FaultRate);
    }

    private void FailBy(double chance)
    {
        if (World.Chance(chance))
            throw new IOException("The store cannot be reached.");
    }
}
