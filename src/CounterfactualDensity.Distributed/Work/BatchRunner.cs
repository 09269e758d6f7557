using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Observability;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;
using Microsoft.Extensions.Logging;

namespace CounterfactualDensity.Distributed.Work;

/// <summary>Computes a batch on the calling thread, or says why this worker must not.</summary>
internal sealed class BatchRunner(
    OpenRuns runs,
    Planner planner,
    ArtifactStore artifacts,
    ValueCache cache,
    Uploads uploads,
    ILogger<BatchRunner> log
)
{
    /// <summary>A request to Blob Storage mostly waits, so a task that makes many makes this many at once.</summary>
    public const int RequestsAtOnce = 8;

    private readonly MemoryBudget _budget = MemoryBudget.OfProcess();

    /// <param name="starting">Called before any of the run's code, which might kill the process.</param>
    public BatchReport Run(ComputeBatch batch, Action starting, int threads, CancellationToken stopping)
    {
        BatchReport Declined(string reason) => new(batch.Run, batch.Batch, BatchEvent.Declined) { Reason = reason };

        if (batch.AlgorithmVersion != planner.AlgorithmVersion)
        {
            return Declined(
                $"it has algorithm version {planner.AlgorithmVersion} and the coordinator "
                    + $"has {batch.AlgorithmVersion}. Run one version of cfdensity on both."
            );
        }

        var outcomes = new List<TaskOutcome>();
        OpenRun? run = null;
        try
        {
            run = runs.Enter(batch.Run);
            if (run is null)
                return Declined(
                    "its store does not hold this run. Give the workers and the coordinator the same --store."
                );
            if (!planner.CanRun(run.Request))
                return Declined(
                    "it cannot load LightGBM. Install libgomp1 on an x64 machine, or choose FastTree in the study."
                );
            using var cancellation = CancellationTokenSource.CreateLinkedTokenSource(stopping, run.Ended);
            cancellation.Token.ThrowIfCancellationRequested();
            starting();
            if (batch.Alone)
                MemoryGuard.Release(cache);
            var context = new TaskContext(artifacts, cache, Data: null, cancellation.Token) { Repairs = batch.Repairs };
            var tasks = batch.Tasks.Select(key => run.Find(key, context)).OfType<PlannedTask>().ToList();
            if (tasks.Count < batch.Tasks.Count || tasks.Exists(task => task.Batch != tasks[0].Batch))
            {
                return Declined("it derives another plan from the same study. Run one build of cfdensity on both.");
            }

            outcomes = Execute(tasks, run, context with { Threads = threads });
            var done = outcomes.Count(outcome => outcome.Verdict == TaskVerdict.Done);
            var seconds = outcomes.Sum(outcome => outcome.Seconds);
            if (done > 0)
                log.BatchFinished(batch.Run, done, tasks[0].Kind, tasks[0].Key, seconds);
        }
        catch (Exception error)
        {
            stopping.ThrowIfCancellationRequested();
            if (run?.Ended.IsCancellationRequested != true)
                outcomes = [.. batch.Tasks.Select(key => TaskFaults.OutcomeOf(key, error))];
        }
        finally
        {
            run?.Leave();
        }

        if (outcomes.Exists(outcome => outcome.Verdict == TaskVerdict.OutOfMemory))
            MemoryGuard.Release(cache);
        foreach (
            var failed in outcomes.Where(outcome => outcome.Trace is not null).DistinctBy(outcome => outcome.Trace)
        )
            log.TaskThrew(batch.Run, failed.Key, failed.Trace!);
        return new BatchReport(batch.Run, batch.Batch, BatchEvent.Finished) { Outcomes = outcomes };
    }

    private List<TaskOutcome> Execute(List<PlannedTask> tasks, OpenRun run, TaskContext context)
    {
        // A duplicate, or a task that another run shares. Asking costs more than a cheap task does.
        if (!context.Repairs && tasks is [var only] && !TaskBatch.IsCheap(only.Kind) && artifacts.Exists(only.Key))
            return [new TaskOutcome(only.Key, TaskVerdict.Done)];

        Scratch? copy = null;
        try
        {
            var own = context with
            {
                Data = LocalData,
                Shares = LocalShare,
                Budget = _budget,
                RequestsAtOnce = RequestsAtOnce,
            };
            return own.Execute(tasks, (task, attempt) => Telemetry.Observe(task, run.Id, run.Trace, attempt));
        }
        finally
        {
            copy?.Dispose();
        }

        (string, DataShare)? LocalShare(int index)
        {
            copy = new Scratch();
            return uploads.FetchShare(run.Request.DataHash, index, copy) is { } share ? (copy.Data, share) : null;
        }

        string LocalData()
        {
            if (copy is null)
            {
                copy = new Scratch();
                uploads.Fetch(run.Request.DataHash, copy);
            }

            return copy.Data;
        }
    }
}
