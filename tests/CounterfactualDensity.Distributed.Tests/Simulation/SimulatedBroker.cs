using CounterfactualDensity.Distributed.Coordination;
using CounterfactualDensity.Distributed.Messaging;

namespace CounterfactualDensity.Distributed.Tests.Simulation;

/// <summary>
/// One queue with prefetch and redelivery, and a fan-out of reports. It loses, doubles and delays both.
/// </summary>
internal sealed class SimulatedBroker(SimulatedCluster cluster)
{
    private readonly List<(ComputeBatch Batch, bool IsRedelivered)> _queue = [];
    private readonly List<Delivery> _unacknowledged = [];
    private long _connectedSince;
    private long _emptyAt;
    private int _outages;
    private int _alarms;

    public bool IsIdle => _queue.Count + _unacknowledged.Count == 0;

    private World World => cluster.World;

    private bool TakesMessages => _outages + _alarms == 0;

    public QueueView? ViewSince(long started)
    {
        if (_outages > 0)
            return null;
        if (_queue.Count == 0)
            _emptyAt = World.Clock.GetTimestamp();
        var since = Math.Max(started, _connectedSince);
        return new QueueView(cluster.Workers.Count, since, _emptyAt, _alarms > 0 ? "low on disk" : null);
    }

    public Task<bool> SendAsync(SimulatedProcess from, ComputeBatch batch)
    {
        if (!from.IsAlive || !TakesMessages)
            return Task.FromResult(false);
        Carry(() =>
        {
            _queue.Add((batch, false));
            Deliver();
        });
        // A confirmation can be lost although the message was not.
        return Task.FromResult(!World.Chance(cluster.FaultRate));
    }

    public void Report(SimulatedProcess from, Action<RunSupervisor> hear)
    {
        if (!from.IsAlive || !TakesMessages)
            return;
        foreach (var coordinator in cluster.Coordinators)
            Carry(() => coordinator.After(0, () => hear(coordinator.Supervisor)));
    }

    public void Purge() => _queue.Clear();

    public void GoDown(double seconds)
    {
        _outages++;
        _unacknowledged.ToList().ForEach(TakeBack);
        World.After(seconds, () => Recover(ref _outages));
    }

    public void RaiseAlarm(double seconds)
    {
        _alarms++;
        World.After(seconds, () => Recover(ref _alarms));
    }

    /// <summary>As when a worker's channel closes, by its death or by consumer_timeout.</summary>
    public void TakeBackFrom(SimulatedWorker worker) =>
        _unacknowledged.FindAll(delivery => delivery.Worker == worker).ForEach(TakeBack);

    public void Deliver()
    {
        while (_outages == 0 && _queue.Count > 0 && cluster.Workers.FindAll(HasRoom) is { Count: > 0 } free)
        {
            var (batch, isRedelivered) = _queue[0];
            _queue.RemoveAt(0);
            var delivery = new Delivery(World.OneOf(free), batch, new CancellationTokenSource());
            _unacknowledged.Add(delivery);
            delivery.Worker.After(0.001, () => _ = HandleAsync(delivery, isRedelivered));
        }
    }

    private async Task HandleAsync(Delivery delivery, bool isRedelivered)
    {
        try
        {
            await delivery.Worker.Handler.HandleAsync(delivery.Batch, isRedelivered, delivery.TakenBack.Token);
        }
        catch (Exception error)
        {
            World.After(0, () => throw new InvalidOperationException("The handler threw.", error));
        }

        if (delivery.Worker.IsAlive && _unacknowledged.Remove(delivery))
            Deliver();
    }

    private bool HasRoom(SimulatedWorker worker) =>
        _unacknowledged.Count(delivery => delivery.Worker == worker) < worker.Slots;

    private void TakeBack(Delivery delivery)
    {
        _unacknowledged.Remove(delivery);
        _queue.Insert(0, (delivery.Batch, true));
        delivery.Worker.After(0, delivery.TakenBack.Cancel);
        World.After(0.01, Deliver);
    }

    private void Recover(ref int faults)
    {
        faults--;
        _connectedSince = World.Clock.GetTimestamp();
        Deliver();
    }

    private void Carry(Action arrive)
    {
        var rate = cluster.MessageFaultRate;
        var copies =
            World.Chance(rate) ? 0
            : World.Chance(rate) ? 2
            : 1;
        for (var copy = 0; copy < copies; copy++)
            World.After(World.Chance(rate) ? World.Between(0.1, 40) : 0.005, arrive);
    }

    private sealed record Delivery(SimulatedWorker Worker, ComputeBatch Batch, CancellationTokenSource TakenBack);
}
