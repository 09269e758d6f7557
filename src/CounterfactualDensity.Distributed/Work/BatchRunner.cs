using CounterfactualDensity.Distributed.Hosting;
using CounterfactualDensity.Distributed.Messaging;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;
using Microsoft.Extensions.Logging;

namespace CounterfactualDensity.Distributed.Work;

/// <summary>Computes a batch on the calling thread, or says why this worker must not.</summary>
internal sealed class BatchRunner(OpenRuns runs, Planner planner, ArtifactStore artifacts, ValueCache cache, Uploads uploads, ILogger<BatchRunner> log)
{
    /// <param name="starting">Called before any of the run's code, which might kill the process.</param>
    public BatchReport Run(ComputeBatch batch, Action starting, CancellationToken stopping)
    {
        BatchReport Declined(string reason) => new(batch.Run, batch.Batch, BatchEvent.Declined) { Reason = reason };

        if (batch.AlgorithmVersion != planner.AlgorithmVersion)
        {
            return Declined($"it has algorithm version {planner.AlgorithmVersion} and the coordinator has {batch.AlgorithmVersion}. Run one version of cfdensity on both.");
        }

        var outcomes = new List<TaskOutcome>();
        OpenRun? run = null;
        try
        {
            run = runs.Enter(batch.Run);
            if (run is null) return Declined("its store does not hold this run. Give the workers and the coordinator the same --store.");
            if (!planner.CanRun(run.Request)) return Declined("it cannot load LightGBM. Install libgomp1 on an x64 machine, or choose FastTree in the study.");
            using var cancellation = CancellationTokenSource.CreateLinkedTokenSource(stopping, run.Ended);
            cancellation.Token.ThrowIfCancellationRequested();
            starting();
            var context = new TaskContext(artifacts, cache, Data: null, cancellation.Token) { Repairs = batch.Repairs };
            var tasks = batch.Tasks.Select(key => run.Find(key, context)).OfType<PlannedTask>().ToList();
            if (tasks.Count < batch.Tasks.Count) return Declined("it derives another plan from the same study. Run one build of cfdensity on both.");
            foreach (var task in tasks)
            {
                outcomes.Add(Execute(task, run, context));
                if (outcomes[^1].Verdict == TaskVerdict.Unavailable) break;
            }

            var seconds = outcomes.Sum(outcome => outcome.Seconds);
            log.BatchFinished(batch.Run, outcomes.Count, tasks[0].Kind, tasks[0].Key, seconds);
        }
        catch (Exception error)
        {
            stopping.ThrowIfCancellationRequested();
            if (run?.Ended.IsCancellationRequested != true) outcomes.AddRange(batch.Tasks.Skip(outcomes.Count).Select(key => TaskContext.OutcomeOf(key, error)));
        }
        finally
        {
            run?.Leave();
        }

        return new BatchReport(batch.Run, batch.Batch, BatchEvent.Finished) { Outcomes = outcomes };
    }

    private TaskOutcome Execute(PlannedTask task, OpenRun run, TaskContext context)
    {
        // A duplicate, or a task that another run shares. Asking costs more than a cheap task does.
        if (!context.Repairs && !TaskBatch.IsCheap(task.Kind) && artifacts.Exists(task.Key)) return new TaskOutcome(task.Key, TaskVerdict.Done);

        Scratch? copy = null;
        try
        {
            return Telemetry.Observe(task, run.Id, run.Trace, () => (context with { Data = LocalData }).Execute(task));
        }
        finally
        {
            copy?.Dispose();
        }

        string LocalData()
        {
            if (copy is null) uploads.Fetch(run.Request.DataHash, copy = new Scratch());
            return copy.Data;
        }
    }
}
