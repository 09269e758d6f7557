using System.Runtime.ExceptionServices;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Running;

/// <summary>Runs a plan on this machine's threads. A killed run resumes, since the store is all that it has.</summary>
internal sealed class LocalRunner
{
    private readonly object _gate = new();
    private readonly Reconciler _reconciler;
    private readonly TaskContext _context;
    private readonly IProgress<RunProgress>? _progress;
    private readonly Action<string>? _log;
    private readonly HashSet<string> _loggedTraces = [];
    private readonly MemoryGuard _memory;
    private readonly int _threads;
    private ExceptionDispatchInfo? _fault;

    private LocalRunner(
        Reconciler reconciler,
        TaskContext context,
        int threads,
        IProgress<RunProgress>? progress,
        Action<string>? log
    )
    {
        _log = log;
        _reconciler = reconciler;
        _context = context;
        _memory = new MemoryGuard(context.Cache);
        _threads = threads;
        _progress = progress;
    }

    /// <param name="progress">
    /// Called after every batch, by one thread at a time and while the others wait: keep it quick.
    /// </param>
    /// <param name="log">Is given the stack trace of each failed task, unless an earlier task had the same.</param>
    /// <exception cref="Data.InputException">The study or the data is at fault.</exception>
    /// <exception cref="RunFailedException">
    /// Prepare failed for another reason, the data changed, or the store cannot be used.
    /// </exception>
    public static RunOutcome Run(
        IRunPlan plan,
        RunRequest request,
        HashedData data,
        IStore store,
        int threads,
        IProgress<RunProgress>? progress,
        CancellationToken cancellation,
        Action<string>? log = null
    )
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads, 1);
        var started = DateTimeOffset.UtcNow;
        var lease = new RunLease(store, $"{RunLease.LocalFolder}/{Guid.NewGuid():N}", request.DataHash);
        var context = new TaskContext(new ArtifactStore(store), new ValueCache(), data.PathToRead, cancellation)
        {
            ConfirmData = data.Confirm,
        };
        var runner = new LocalRunner(new Reconciler(plan, request, context, lease), context, threads, progress, log);
        try
        {
            using var renewal = new Timer(_ => IfReachable(lease.Renew), null, RunLease.Term / 5, RunLease.Term / 5);
            while (true)
            {
                var outcome = runner._memory.Run(isAlone => runner._reconciler.Advance(isAlone ? 1 : threads, started));
                progress?.Report(runner._reconciler.Progress);
                if (outcome is not null)
                    return outcome;
                runner.Settle();
            }
        }
        finally
        {
            IfReachable(lease.Release);
        }
    }

    /// <summary>A lease that is not renewed or released only lapses, which is no reason to lose the run.</summary>
    private static void IfReachable(Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (TaskFaults.IsUnavailable(error)) { }
    }

    private void Settle()
    {
        var helpers = new List<Thread>();
        while (helpers.Count < Math.Min(_threads, _reconciler.Progress.Total) - 1)
        {
            helpers.Add(new Thread(Work) { IsBackground = true, Name = "compute" });
        }

        helpers.ForEach(helper => helper.Start());
        Work();
        helpers.ForEach(helper => helper.Join());
        _fault?.Throw();
    }

    private void Work()
    {
        try
        {
            while (Next() is { } batch)
            {
                var outcomes = Execute(batch);
                if (outcomes.Find(outcome => outcome.Verdict == TaskVerdict.Unavailable) is { } blocked)
                    throw new RunFailedException(blocked.Reason!);
                lock (_gate)
                {
                    LogTraces(batch, outcomes);
                    outcomes.ForEach(_reconciler.Record);
                    _progress?.Report(_reconciler.Progress);
                    Monitor.PulseAll(_gate);
                }
            }
        }
        catch (Exception error)
        {
            lock (_gate)
            {
                _fault ??= ExceptionDispatchInfo.Capture(error);
                Monitor.PulseAll(_gate);
            }
        }
    }

    private List<TaskOutcome> Execute(TaskBatch batch)
    {
        var context = _context with { Repairs = batch.Repairs };
        var outcomes = _memory.BesideOthers(() => (context with { Threads = _threads }).Execute(batch.Tasks));
        if (!outcomes.Exists(outcome => outcome.Verdict == TaskVerdict.OutOfMemory))
            return outcomes;
        return _memory
            .Alone(() => context.Execute(batch.Tasks))
            .ConvertAll(outcome =>
                outcome.Verdict == TaskVerdict.OutOfMemory
                    ? outcome with
                    {
                        Reason = $"{outcome.Reason}, also when it ran alone. {ErrorText.MoreMemory}",
                    }
                    : outcome
            );
    }

    private void LogTraces(TaskBatch batch, List<TaskOutcome> outcomes)
    {
        foreach (var outcome in outcomes)
        {
            if (outcome.Trace is null)
                continue;
            var isNew = _loggedTraces.Add(outcome.Trace);
            if (isNew)
                _log?.Invoke($"{batch.Tasks.First(task => task.Key == outcome.Key).Name} threw {outcome.Trace}");
        }
    }

    private TaskBatch? Next()
    {
        lock (_gate)
        {
            while (_fault is null && !_reconciler.IsSettled)
            {
                if (_reconciler.Take(_threads) is { } batch)
                    return batch;
                Monitor.Wait(_gate);
            }

            return null;
        }
    }
}
