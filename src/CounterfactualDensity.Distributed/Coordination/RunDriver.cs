using System.Collections.Concurrent;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Observability;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Reporting.Output;

namespace CounterfactualDensity.Distributed.Coordination;

/// <summary>
/// Takes one run to its end on a thread of its own. It holds nothing that the store could not give back.
/// </summary>
/// <param name="earlier">The status as the last owner left it.</param>
internal sealed class RunDriver(RunStatus earlier, DriverServices services) : IDisposable
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(250);

    /// <summary>Reading artifacts mostly waits for the store.</summary>
    private static readonly int AggregationThreads = Math.Clamp(2 * Environment.ProcessorCount, 4, 16);

    private readonly ConcurrentQueue<BatchReport> _inbox = new();
    private readonly ManualResetEventSlim _wake = new(false, spinCount: 0);
    private readonly CancellationTokenSource _stop = new();
    private readonly StatusWriter _writer = new(earlier, services.Fleet);
    private volatile RunStatus _status = earlier with { State = RunState.Running };

    public RunStatus Status => _status;

    public void Start(Action ended) =>
        new Thread(() =>
        {
            Drive();
            ended();
        })
        {
            IsBackground = true,
            Name = "run",
        }.Start();

    public void Post(BatchReport report)
    {
        _inbox.Enqueue(report);
        _wake.Set();
    }

    /// <summary>Stops the thread soon, without waiting for it.</summary>
    public void Dispose()
    {
        _stop.Cancel();
        _wake.Set();
    }

    private void Drive()
    {
        try
        {
            var stored = Patiently(() => services.Book.Request(earlier.Id))
                ?? throw new RunFailedException("The run's request is missing from the store. Submit the study again.");
            using var span = Telemetry.StartSpan("coordinate", earlier.Id, stored.Trace);
            var outcome = Reconcile(stored);
            var record = outcome.Record with { Tasks = _writer.SinceSubmission(outcome.Record.Tasks) };
            var files = OutputFiles.Render(outcome.Results, record);
            foreach (var file in files)
                Patiently(() =>
                {
                    services.Book.WriteFile(earlier.Id, file);
                    return true;
                });
            Telemetry.CountReuse(record.Tasks);
            End(
                _status with
                {
                    State = outcome.Results.HasFailures() ? RunState.Partial : RunState.Finished,
                    Files = [.. files.Select(file => file.Name)],
                }
            );
        }
        catch (Exception error)
        {
            if (_stop.IsCancellationRequested)
                return;
            if (error is not (InputException or RunFailedException))
                services.Log.RunCrashed(earlier.Id, error);

            End(_status with { State = RunState.Failed, Reason = error.Message, BadInput = error is InputException });
        }
    }

    private RunOutcome Reconcile(StoredRequest stored)
    {
        var request = stored.ToRequest();
        var context = new TaskContext(services.Artifacts, services.Cache, Data: null, _stop.Token);
        var reconciler = new Reconciler(
            services.Planner.Plan(request),
            request,
            context,
            services.Book.Lease(earlier.Id, request.DataHash)
        );
        reconciler.Planned += keys => services.Lineage.Record(request.DataHash, keys);
        reconciler.Repairing += (task, artifact) =>
        {
            services.Log.ArtifactDamaged(earlier.Id, artifact);
            Telemetry.CountRetry(task.Kind, "damaged_artifact");
        };
        var dispatcher = new Dispatcher(
            earlier.Id,
            services.Planner.AlgorithmVersion,
            reconciler,
            services.Fleet,
            new FairShare.Claim(_wake.Set),
            services.Log
        );
        while (true)
        {
            var outcome = Patiently(() => reconciler.Advance(AggregationThreads, stored.Submitted));
            Describe(reconciler, null);
            if (outcome is not null)
                return outcome;
            try
            {
                Settle(reconciler, dispatcher);
            }
            finally
            {
                dispatcher.Clear();
                Describe(reconciler, null);
            }
        }
    }

    private void Settle(Reconciler reconciler, Dispatcher dispatcher)
    {
        for (var ticked = services.Clock.GetTimestamp(); !reconciler.IsSettled; )
        {
            _stop.Token.ThrowIfCancellationRequested();
            dispatcher.SendReady();
            _wake.Wait(Tick);
            _wake.Reset();
            while (_inbox.TryDequeue(out var report))
                dispatcher.Hear(report);
            var isTick = services.Clock.GetElapsedTime(ticked) >= Tick;
            if (isTick)
                dispatcher.GiveUpOnLost();
            Patiently(() =>
            {
                dispatcher.RecordOutcomes();
                return true;
            });
            if (!isTick)
                continue;
            Describe(reconciler, dispatcher.Trouble);
            ticked = services.Clock.GetTimestamp();
        }
    }

    private void Describe(Reconciler reconciler, string? trouble) =>
        _status = _writer.Updated(_status, reconciler, trouble);

    private void End(RunStatus status) =>
        _status = status with { Ended = services.Clock.GetUtcNow(), Notice = null, Workers = 0 };

    /// <summary>Outlasts an outage of the store.</summary>
    private T Patiently<T>(Func<T> step)
    {
        for (var failures = 0; ; failures++)
        {
            _stop.Token.ThrowIfCancellationRequested();
            try
            {
                return step();
            }
            catch (Exception error) when (TaskFaults.IsUnavailable(error))
            {
                // A store that answers the supervisor and keeps refusing this step will not mend by itself.
                if (!services.Fleet.ReachesStore)
                    failures = 0;
                else if (failures >= 30)
                    throw new RunFailedException(error.Message);
                _status = _status with { Notice = $"Waiting for the store: {error.Message}" };
                _stop.Token.WaitHandle.WaitOne(TimeSpan.FromSeconds(1 + (failures / 5)));
            }
        }
    }
}
