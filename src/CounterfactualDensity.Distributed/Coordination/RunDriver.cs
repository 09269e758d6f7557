using System.Collections.Concurrent;
using System.Diagnostics;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Observability;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Reporting.Output;

namespace CounterfactualDensity.Distributed.Coordination;

/// <summary>
/// Takes one run to its end, a step at a time. It holds nothing that the store could not give back, and a step that the
/// store interrupts can be repeated.
/// </summary>
/// <param name="earlier">The status as the last owner left it.</param>
internal sealed class RunDriver(RunStatus earlier, DriverServices services) : IDisposable
{
    private const int MostStoreRefusals = 30;

    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(250);

    private readonly ConcurrentQueue<BatchReport> _inbox = new();
    private readonly CancellationTokenSource _stop = new();
    private readonly StatusWriter _writer = new(earlier, services.Fleet);
    private volatile RunStatus _status = earlier with { State = RunState.Running };
    private volatile int _waiting;
    private Work? _work;
    private Output? _output;
    private long _ticked;
    private int _storeRefusals;
    private (long From, TimeSpan For) _rest;

    /// <summary>Raised, on any thread, when the next step should not wait.</summary>
    public event Action? Woken;

    public RunStatus Status => _status;

    /// <summary>The planned tasks that have neither ended nor begun.</summary>
    public int WaitingTasks => _waiting;

    public void Post(BatchReport report)
    {
        _inbox.Enqueue(report);
        Woken?.Invoke();
    }

    /// <summary>Stops the run soon, without waiting for that.</summary>
    public void Dispose()
    {
        _stop.Cancel();
        Woken?.Invoke();
    }

    /// <summary>
    /// Does what can be done now, and gives the longest wait before the next step; null if this was the last. One
    /// thread calls it.
    /// </summary>
    public TimeSpan? Step()
    {
        try
        {
            _stop.Token.ThrowIfCancellationRequested();
            if (Outlasting(Advance) is { } wait)
                return wait;
        }
        catch (Exception error)
        {
            if (!_stop.IsCancellationRequested)
                Fail(error);
        }

        _work?.Dispatcher.Clear();
        _work?.Span?.Dispose();
        return null;
    }

    private TimeSpan? Advance()
    {
        var work = _work ??= Begin();
        if (!work.Reconciler.IsSettled)
        {
            Exchange(work);
            if (!work.Reconciler.IsSettled)
                return Tick;
            work.Dispatcher.Clear();
            Describe(work);
        }

        _output ??= services.Memory.Run(isAlone => Conclude(work, isAlone ? 1 : services.AggregationThreads));
        if (_output is null)
            return TimeSpan.Zero;
        for (; _output.Unwritten.TryPeek(out var file); _output.Unwritten.Dequeue())
        {
            _stop.Token.ThrowIfCancellationRequested();
            services.Memory.Run(_ =>
            {
                services.Book.WriteFile(earlier.Id, file);
                return file;
            });
        }

        Telemetry.CountReuse(_output.Final.Tasks);
        End(_output.Final);
        return null;
    }

    private Work Begin()
    {
        var stored = services.Book.Request(earlier.Id)
            ?? throw new RunFailedException("The run's request is missing from the store. Submit the study again.");
        var request = stored.ToRequest();
        var context = new TaskContext(services.Artifacts, services.Cache, Data: null, _stop.Token);
        var lease = services.Book.Lease(earlier.Id, request.DataHash);
        var reconciler = new Reconciler(services.Planner.Plan(request), request, context, lease);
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
            new FairShare.Claim(() => Woken?.Invoke()),
            services.Log
        );
        return new Work(reconciler, dispatcher, Telemetry.StartSpan("coordinate", earlier.Id, stored.Trace));
    }

    /// <summary>Hears the workers, and sends them what is ready.</summary>
    private void Exchange(Work work)
    {
        while (_inbox.TryDequeue(out var report))
            work.Dispatcher.Hear(report);
        var isTick = services.Clock.GetElapsedTime(_ticked) >= Tick;
        if (isTick)
            work.Dispatcher.GiveUpOnLost();
        work.Dispatcher.RecordOutcomes();
        work.Dispatcher.SendReady();
        if (!isTick)
            return;
        Describe(work);
        _ticked = services.Clock.GetTimestamp();
    }

    /// <summary>Null while there are more tasks to run.</summary>
    private Output? Conclude(Work work, int threads)
    {
        var outcome = work.Reconciler.Advance(threads, earlier.Submitted);
        Describe(work);
        if (outcome is null)
            return null;
        var record = outcome.Record with { Tasks = _writer.SinceSubmission(outcome.Record.Tasks) };
        var files = OutputFiles.Render(outcome.Results, record, Math.Min(threads, Environment.ProcessorCount));
        var reason = PartialReason.Of(outcome.Results);
        var final = _status with
        {
            State = reason is null ? RunState.Finished : RunState.Partial,
            Reason = reason,
            Files = [.. files.Select(file => file.Name)],
        };
        return new Output(new Queue<OutputFile>(files), final);
    }

    private void Describe(Work work)
    {
        _status = _writer.Updated(_status, work.Reconciler, work.Dispatcher.Trouble);
        var progress = work.Reconciler.Progress;
        _waiting = Math.Max(0, progress.Total - progress.Done - progress.Failed - work.Dispatcher.Running);
    }

    private void Fail(Exception error)
    {
        if (_work is not null)
            Describe(_work);
        var reason = TaskFaults.Unwrapped(error) switch
        {
            InputException or RunFailedException => error.Message,
            OutOfMemoryException =>
                $"The coordinator {MemoryGuard.Shortage}, also with no other run beside this one. Raise its memory "
                    + "limit (coordinator.resources.limits.memory in the chart) and run the study again. "
                    + "No finished task is lost.",
            _ => null,
        };
        if (reason is null)
            services.Log.RunCrashed(earlier.Id, ErrorText.Trace(error));
        End(
            _status with
            {
                State = RunState.Failed,
                Reason = reason ?? ErrorText.Message(error),
                BadInput = error is InputException,
            }
        );
    }

    private void End(RunStatus status) =>
        _status = status with { Ended = services.Clock.GetUtcNow(), Notice = null, Workers = 0 };

    /// <summary>Outlasts an outage of the store.</summary>
    private TimeSpan? Outlasting(Func<TimeSpan?> step)
    {
        if (_rest.For - services.Clock.GetElapsedTime(_rest.From) is { Ticks: > 0 } left)
            return left;
        try
        {
            var wait = step();
            _storeRefusals = 0;
            return wait;
        }
        catch (Exception error) when (TaskFaults.IsUnavailable(error))
        {
            services.Fleet.DoubtStore();
            // A store that answers the supervisor and keeps refusing this step will not mend by itself.
            _storeRefusals = services.Fleet.ReachesStore ? _storeRefusals + 1 : 0;
            if (_storeRefusals > MostStoreRefusals)
                throw new RunFailedException(error.Message);
            _status = _status with { Notice = $"Waiting for the store: {error.Message}" };
            _rest = (services.Clock.GetTimestamp(), TimeSpan.FromSeconds(1 + (_storeRefusals / 5)));
            return _rest.For;
        }
    }

    private sealed record Work(Reconciler Reconciler, Dispatcher Dispatcher, Activity? Span);

    private sealed record Output(Queue<OutputFile> Unwritten, RunStatus Final);
}
