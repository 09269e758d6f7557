using System.Diagnostics;
using CounterfactualDensity.Distributed.Coordination;
using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;
using Microsoft.Extensions.Logging.Abstractions;

namespace CounterfactualDensity.Benchmarks.Simulator;

/// <summary>The seconds of a simulated run, by stage.</summary>
/// <param name="Preparing">Until the rest of the plan is known.</param>
/// <param name="Concluding">After the last task.</param>
internal sealed record SimulatedRun(int Tasks, double Preparing, double Computing, double Concluding)
{
    public double Seconds => Preparing + Computing + Concluding;
}

/// <summary>
/// A discrete-event simulation of one run on one-thread workers. The reconciler, the dispatcher and the plan are the
/// real ones, and their own time is measured as they run. Workers only wait for as long as their tasks were measured
/// to take.
/// </summary>
internal sealed class ClusterSimulation
{
    private const int MostInFlight = 4096;
    private const int ReadsAtOnce = 4;

    private readonly Workload _workload;
    private readonly Network _network;
    private readonly Timeline _time;
    private readonly Reconciler _reconciler;
    private readonly Dispatcher _dispatcher;
    private readonly Queue<ComputeBatch> _queue = new();
    private readonly Queue<Worker> _idle;
    private readonly Queue<BatchReport?> _inbox = new();
    private readonly List<long> _coordinatorRequests = [];
    private readonly HashSet<string> _stored = [];
    private bool _isCoordinating;
    private int _sent;
    private double _prepared;
    private SimulatedRun? _run;

    private ClusterSimulation(Workload workload, Network network, int workers)
    {
        _workload = workload;
        _network = network;
        _time = new Timeline(network);
        _idle = new Queue<Worker>(Enumerable.Range(0, workers).Select(_ => new Worker()));

        var request = workload.Study.Request;
        var store = new MeteredStore(
            workload.Study.Store,
            (bytes, _) => _coordinatorRequests.Add(bytes),
            _stored.Contains
        );
        var context = new TaskContext(new ArtifactStore(store), new ValueCache(), null, CancellationToken.None);
        var lease = new RunLease(store, RunLease.LocalFolder + "/trace", request.DataHash);
        var fleet = new Fleet(Send, () => new QueueView(workers, 0, 0), MostInFlight, TimeProvider.System);
        _reconciler = new Reconciler(new StudyPlan(request), request, context, lease);
        _dispatcher = new Dispatcher(
            "run",
            "",
            _reconciler,
            fleet,
            new FairShare.Claim(() => { }),
            NullLogger.Instance
        );
    }

    public static SimulatedRun Of(Workload workload, Network network, int workers)
    {
        var simulation = new ClusterSimulation(workload, network, workers);
        simulation.Hear(null);
        simulation._time.Start(simulation.Heartbeats(workers));
        simulation._time.RunUntil(() => simulation._run is not null);
        return simulation._run!;
    }

    private IEnumerable<double> Heartbeats(int workers)
    {
        while (true)
        {
            yield return WorkerReport.Beat.TotalSeconds / workers;
            Hear(null);
        }
    }

    // Null is a message that only costs its handling.
    private void Hear(BatchReport? report)
    {
        _inbox.Enqueue(report);
        if (_isCoordinating)
            return;

        _isCoordinating = true;
        _time.Start(Coordinate());
    }

    private IEnumerable<double> Coordinate()
    {
        while (_inbox.Count > 0)
        {
            var started = Stopwatch.GetTimestamp();
            var messages = _inbox.Count;
            while (_inbox.TryDequeue(out var report))
            {
                if (report is not null)
                    _dispatcher.Hear(report);
            }

            _dispatcher.RecordOutcomes();
            if (_reconciler.IsSettled && StudyTrace.IsPlanned(_reconciler))
            {
                Conclude();
                yield break;
            }

            var plans = _reconciler.IsSettled;
            if (plans)
                _reconciler.Advance(1, DateTimeOffset.UtcNow);
            yield return Stopwatch.GetElapsedTime(started).TotalSeconds + messages * _network.MessageSeconds;
            foreach (var bytes in _coordinatorRequests)
                yield return _time.Request(bytes);
            _coordinatorRequests.Clear();
            if (plans)
                _prepared = _time.Now;

            started = Stopwatch.GetTimestamp();
            _sent = 0;
            _dispatcher.SendReady();
            yield return Stopwatch.GetElapsedTime(started).TotalSeconds + _sent * _network.MessageSeconds;
        }

        _isCoordinating = false;
    }

    private void Conclude()
    {
        var (cost, times) = _workload.Conclusion;
        var requests = cost.Requests.SelectMany(bytes => bytes).ToList();
        var reading = requests.Sum(bytes => _network.Latency + bytes / _network.Bandwidth) / ReadsAtOnce;
        var serving = requests.Sum(bytes => 1 / _network.TotalRequests + bytes / _network.TotalBandwidth);
        var seconds = times * (cost.Seconds + Math.Max(reading, serving));
        _run = new SimulatedRun(_reconciler.Progress.Total, _prepared, _time.Now - _prepared, seconds);
    }

    private Task<bool> Send(ComputeBatch batch)
    {
        _time.After(++_sent * _network.MessageSeconds + _network.MessageDelay, () =>
        {
            _queue.Enqueue(batch);
            if (_idle.TryDequeue(out var worker))
                _time.Start(Serve(worker));
        });
        return Task.FromResult(true);
    }

    private IEnumerable<double> Serve(Worker worker)
    {
        while (_queue.TryDequeue(out var batch))
        {
            // The worker waits for the broker to confirm that it has started, and asks whether the work is done.
            _time.After(_network.MessageDelay, () => Hear(null));
            yield return _network.MessageDelay;
            yield return _time.Request(0);

            foreach (var task in batch.Tasks.Select(key => _reconciler.Unfinished(key)!))
            {
                foreach (var wait in Run(worker, task))
                    yield return wait;
            }

            var report = new BatchReport(batch.Run, batch.Batch, BatchEvent.Finished)
            {
                Outcomes = [.. batch.Tasks.Select(key => new TaskOutcome(key, TaskVerdict.Done))],
            };
            _time.After(_network.MessageDelay, () => Hear(report));
            yield return 2 * _network.MessageDelay;
        }

        _idle.Enqueue(worker);
    }

    private IEnumerable<double> Run(Worker worker, PlannedTask task)
    {
        var plans = task.Kind != TaskKind.Prepare && !worker.HasPlan;
        worker.HasPlan |= plans;
        return (plans ? Pay(_workload.Study.Planning) : []).Concat(Pay(_workload.CostOf(task)));

        IEnumerable<double> Pay(Cost cost)
        {
            var atOnce = new List<long>();
            foreach (var key in cost.Cached)
            {
                var (load, name) = _workload.CachedFor(task, key);
                if (!worker.Cache.Add(name))
                    continue;
                var overlaps = cost.CachedAtOnce.Contains(key);
                atOnce.AddRange(overlaps ? load.Requests.SelectMany(bytes => bytes) : []);
                foreach (var wait in overlaps ? [load.Seconds] : Pay(load))
                    yield return wait;
            }

            yield return cost.Seconds;
            foreach (
                var round in cost.Requests.Append(atOnce).SelectMany(all => all.Chunk(ITaskContext.MostRequestsAtOnce))
            )
                yield return round.Max(_time.Request);
            _stored.UnionWith(cost.Written);
        }
    }

    private sealed class Worker
    {
        public HashSet<(ContentKey, string)> Cache { get; } = [];

        public bool HasPlan { get; set; }
    }
}
