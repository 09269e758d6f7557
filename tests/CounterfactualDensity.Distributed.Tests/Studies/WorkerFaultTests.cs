using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Tests.Studies;

public sealed class WorkerFaultTests(HeldServices held) : StudyTest(held)
{
    [SkippableFact]
    public async Task One_of_three_workers_is_killed_during_its_tasks()
    {
        var doomed = (await StartAndHoldAsync(workers: 1)).Single();
        StartWorkers(2);
        await Cluster.StatusWhenAsync(Runs[0], status => status.Workers == 3);

        doomed.Kill();

        await FinishAsEmbeddedAsync();
        AssertOthersFinishedTheHeldTasks(doomed);
    }

    [SkippableFact]
    public async Task Every_worker_is_killed_and_a_new_one_starts()
    {
        var doomed = await StartAndHoldAsync(workers: 3);

        Cluster.KillWorkers();
        await EachRunSaysAsync("No worker is attached.");
        StartWorkers(1);

        await FinishAsEmbeddedAsync();
        AssertOthersFinishedTheHeldTasks(doomed);
    }

    [SkippableFact]
    public async Task On_SIGTERM_a_worker_finishes_its_tasks_and_none_is_retried()
    {
        await SetUpAsync();
        var draining = Cluster.StartWorker(Studies.Length, "--drain-seconds", "600");
        await Cluster.StartCoordinatorAsync();
        await HoldMidRunAsync(SubmitAsync);

        await draining.TerminateAsync();
        await EachRunSaysAsync("No worker is attached.");
        Relay.Release();

        Assert.Equal(0, (await draining.FinishAsync()).ExitCode);
        Assert.All(Studies, study =>
            Assert.Contains(
                $"task {study.Middle.Key}",
                draining.Error.Split($"Draining: {Studies.Length} batches in hand.")[1]
            )
        );
        StartWorkers(1);
        await FinishAsEmbeddedAsync();
        Assert.DoesNotContain("WorkerLost", Cluster.Logs);
    }

    [SkippableFact]
    public async Task Cancelled_runs_start_no_more_work_and_the_next_submission_reuses_theirs()
    {
        await StartAndHoldAsync(workers: 1);
        var cancelled = Runs;

        foreach (var run in cancelled)
            Assert.Equal(RunState.Cancelled, (await Cluster.Client.CancelAsync(run, default)).State);
        // A worker looks at a run's state at most one beat apart.
        await Task.Delay(Messaging.WorkerReport.Beat * 1.5);
        await Wait.UntilAsync("the coordinator leaves them", () =>
            cancelled.All(run => Cluster.Logs.Contains($"Run {run} was cancelled"))
        );
        Relay.Release();
        await Wait.UntilAsync("the queue is empty", async () =>
            await Scripted.ScriptedCluster.QueuedAsync(Cluster) == 0
        );

        Assert.DoesNotContain(
            Studies.SelectMany(study => study.Tasks).Select(task => task.Bundle).OfType<ContentKey>().Distinct(),
            new ArtifactStore(Cluster.Store).Exists
        );
        await SubmitAsync();
        Assert.All(await FinishAsEmbeddedAsync(), status =>
            Assert.InRange(status.Tasks.Sum(tally => tally.Reused), 3, 16)
        );
    }

    private void AssertOthersFinishedTheHeldTasks(params ChildProcess[] killed)
    {
        Assert.Contains("(WorkerLost)", Cluster.Logs);
        foreach (var finished in Studies.Select(study => $"the first Sums task {study.Middle.Key}"))
        {
            Assert.Contains(finished, Cluster.Logs);
            Assert.DoesNotContain(killed, worker => worker.Error.Contains(finished));
        }
    }
}
