using CounterfactualDensity.Distributed.Coordination;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Tests.Scripted;

public sealed class SchedulingTests(ScriptedCluster shared) : ScriptedTest(shared)
{
    [SkippableFact]
    public async Task Status_says_that_no_worker_is_attached_and_cancel_stops_running_and_queued_work()
    {
        var cluster = await Shared.ClusterAsync();
        using var gate = new TempFolder();
        var run = await new Script(50, Gate: gate.Root).SubmitAsync(cluster.Client);
        await cluster.StatusWhenAsync(run.Id, status => status.Notice == "No worker is attached.");
        Assert.Contains("No worker is attached.", (await cluster.RunAsync("status", run.Id)).Output);
        cluster.StartWorker();
        await Wait.UntilAsync("a task runs and others are queued", async () =>
            ScriptedCluster.AttemptsIn(gate) == 1 && await ScriptedCluster.QueuedAsync(cluster) > 0
        );

        Assert.Equal(
            new ProcessResult(0, $"Run {run.Id} is cancelled.\n", ""),
            await cluster.RunAsync("cancel", run.Id)
        );

        // The gate never opens, so the one slot is free for this run only if the running task was stopped.
        Assert.Equal(
            RunState.Finished,
            (await cluster.EndOfAsync((await new Script(1).SubmitAsync(cluster.Client)).Id)).State
        );
        Assert.Equal(1, ScriptedCluster.AttemptsIn(gate));
        Assert.DoesNotContain(run.Id, new RunBook(cluster.Store).LiveIds());
        Assert.Equal(1, (await cluster.RunAsync("results", run.Id, "--out", gate["out"])).ExitCode);
        Assert.Matches($"{run.Id} +cancelled", (await cluster.RunAsync("status")).Output);
    }

    [SkippableFact]
    public async Task A_small_study_passes_a_large_one_whose_messages_are_bounded_and_whose_artifacts_outlive_pruning()
    {
        var cluster = await Shared.ClusterAsync();
        using var gate = new TempFolder();
        var worker = cluster.StartWorker();
        await cluster.EndOfAsync((await new Script(1).SubmitAsync(cluster.Client)).Id);
        var large = await new Script(150, Gate: gate.Root).SubmitAsync(cluster.Client);
        await Wait.UntilAsync("the large study fills the queue", async () =>
            ScriptedCluster.AttemptsIn(gate) == 1 && await ScriptedCluster.QueuedAsync(cluster) >= 3
        );

        // Workers of earlier tests still count for a few seconds.
        Assert.InRange(
            await ScriptedCluster.QueuedAsync(cluster),
            3u,
            (uint)FairShare.WindowFor(slots: 15, int.MaxValue)
        );
        var pruned = await cluster.RunAsync("prune", "--older-than", "0s");
        Assert.Contains("Kept 2 old items for live runs.", pruned.Output);
        Assert.Single(cluster.Store.List(ArtifactStore.Folder));

        var small = await new Script(3).SubmitAsync(cluster.Client);
        await cluster.StatusWhenAsync(small.Id, status => status.Progress.Count > 0);
        gate.Write("open", "");
        await cluster.EndOfAsync(small.Id);
        Assert.Equal(151, new RunProgress((await cluster.EndOfAsync(large.Id)).Progress).Done);

        var finished = worker.Error.Split('\n').Where(line => line.Contains(": finished")).ToList();
        Assert.InRange(finished.FindLastIndex(line => line.Contains(small.Id)), 0, 100);
        Assert.DoesNotContain($"{large.Id}: artifact", cluster.Logs);
    }

    [SkippableFact]
    public async Task On_SIGTERM_a_worker_finishes_what_it_runs_takes_no_more_and_gives_up_at_the_limit()
    {
        var cluster = await Shared.ClusterAsync();
        using var gate = new TempFolder();
        var health = $"http://127.0.0.1:{Ports.Free()}";
        var patient = cluster.StartWorker(1, "--health-urls", health, "--drain-seconds", "600");
        await TestCluster.ReadyAsync(health, patient);
        var run = await new Script(10, Gate: gate.Root).SubmitAsync(cluster.Client);
        await Wait.UntilAsync("a task runs", () => ScriptedCluster.AttemptsIn(gate) == 1);
        var hasty = cluster.StartWorker(1, "--drain-seconds", "1");
        await Wait.UntilAsync("both run a task", () => ScriptedCluster.AttemptsIn(gate) == 2);

        await ScriptedCluster.RetireAsync(hasty);
        await patient.TerminateAsync();
        await cluster.StatusWhenAsync(run.Id, status => status.Notice == "No worker is attached.");
        Assert.False(patient.Process.HasExited);
        gate.Write("open", "");

        Assert.Equal(0, (await patient.FinishAsync()).ExitCode);
        Assert.Equal(2, ScriptedCluster.AttemptsIn(gate));
        await cluster.StatusWhenAsync(run.Id, status => new RunProgress(status.Progress).Done == 2);
        Assert.DoesNotContain($"{run.Id}: finished", hasty.Error);
    }
}
