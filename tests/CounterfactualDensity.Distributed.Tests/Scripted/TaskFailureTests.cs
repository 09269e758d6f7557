using System.Text;
using CounterfactualDensity.Distributed.Coordination;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Running;

namespace CounterfactualDensity.Distributed.Tests.Scripted;

public sealed class TaskFailureTests(ScriptedCluster shared) : ScriptedTest(shared)
{
    [SkippableFact]
    public async Task A_passing_fault_is_retried_a_lasting_one_fails_only_its_dependents_and_the_commands_say_which()
    {
        var cluster = await Shared.ClusterAsync();
        using var folder = new TempFolder();
        folder.Write("open", "");
        cluster.StartWorker(threads: 2);
        var stumbling = await new Script(3, 4, Mischief.Stumbles).SubmitAsync(cluster.Client);
        var throwing = await new Script(3, 4, Mischief.Throws, folder.Root).SubmitAsync(cluster.Client);
        var refused = await new Script(3, 4, Mischief.BadData).SubmitAsync(cluster.Client);

        Assert.Equal(RunState.Finished, (await cluster.EndOfAsync(stumbling.Id)).State);
        Assert.Equal(
            2,
            cluster
                .Logs.Split('\n')
                .Count(line => line.Contains($"{stumbling.Id}: retrying") && line.Contains("The disk is full."))
        );

        throwing = await cluster.EndOfAsync(throwing.Id);
        Assert.Equal(
            new TaskFailure("sums 0 failed: The matrix is singular. (3 attempts)", 5),
            Assert.Single(throwing.Failures)
        );
        Assert.Equal(3, Directory.GetFiles(folder.Root, "started-0-*").Length);
        Assert.Equal(11, new RunProgress(throwing.Progress).Done);
        Assert.Matches(
            $@"{throwing.Id}: task \w+ threw System.ArithmeticException +at \S+ScriptedPlan.Sums",
            cluster.Logs
        );
        var partial = await cluster.RunAsync("results", throwing.Id, "--out", folder["out"]);
        Assert.Equal(3, partial.ExitCode);
        Assert.Contains("The matrix is singular.", partial.Error);
        Assert.Equal(6, Directory.GetFiles(folder["out"]).Length);

        Assert.Equal(1, Assert.Single((await cluster.EndOfAsync(refused.Id)).Progress).Failed);
        Assert.Equal(
            new ProcessResult(2, "", "error: There is no column y.\n"),
            await cluster.RunAsync("results", refused.Id, "--out", folder["none"])
        );
    }

    [SkippableFact]
    public async Task A_task_that_always_kills_its_worker_fails_and_its_batch_does_not()
    {
        var cluster = await Shared.ClusterAsync();
        var script = new Script(2, 8, Mischief.Kills);
        var run = await script.SubmitAsync(cluster.Client);
        var worker = cluster.StartWorker(threads: 2);
        var deaths = 0;

        run = await cluster.StatusWhenAsync(run.Id, status =>
        {
            if (worker.Process.HasExited)
            {
                worker = cluster.StartWorker(threads: 2);
                deaths++;
            }
            return status.HasEnded;
        });

        Assert.Equal(Attempts.Most(Setback.WorkerLost), deaths);
        Assert.Equal(RunState.Partial, run.State);
        Assert.StartsWith("candidate 0.1 failed: its worker died", Assert.Single(run.Failures).Reason);
        Assert.Equal(script.Tasks - 1, new RunProgress(run.Progress).Done);
    }

    [SkippableFact]
    public async Task A_worker_without_the_runs_engine_declines_it_and_serves_other_runs()
    {
        var cluster = await Shared.ClusterAsync();
        cluster.Environment[ScriptedNode.FastTreeOnlyVariable] = "yes";
        cluster.StartWorker(threads: 2);
        cluster.Environment.Remove(ScriptedNode.FastTreeOnlyVariable);
        var declined = await new Script(2).SubmitAsync(cluster.Client);
        var served = await new Script(2).SubmitAsync(cluster.Client, "boosting: fasttree\n");

        Assert.Equal(RunState.Finished, (await cluster.EndOfAsync(served.Id)).State);
        declined = await cluster.StatusWhenAsync(declined.Id, status =>
            status.Notice?.Contains("cannot load LightGBM") == true
        );
        Assert.Equal(0, new RunProgress(declined.Progress).Done);
    }

    [SkippableFact]
    public async Task A_run_is_one_trace_across_processes_with_metrics_and_logs()
    {
        var cluster = await Shared.ClusterAsync();
        var worker = cluster.StartWorker(1, "--log-format", "json");
        var script = new Script(2, 3, Mischief.Stumbles);
        await cluster.EndOfAsync((await script.SubmitAsync(cluster.Client)).Id);
        var run = await (script = script with { Salt = Guid.NewGuid(), Mischief = Mischief.None }).SubmitAsync(
            cluster.Client
        );
        await cluster.EndOfAsync(run.Id);
        await ScriptedCluster.RetireAsync(worker);

        IEnumerable<Signal> Received(string kind) => Shared.Telemetry.Signals.Where(signal => signal.Kind == kind);
        List<Signal> Spans() => [.. Received("traces").Where(span => span.Attribute(9, "cfdensity.run") == run.Id)];
        string[] metrics =
        [
            "cfdensity.tasks",
            "cfdensity.task.duration",
            "cfdensity.tasks.retried",
            "cfdensity.tasks.reused",
            "cfdensity.runs",
            "cfdensity.workers",
            "cfdensity.tasks.waiting",
        ];
        await Wait.UntilAsync("the spans arrive", () => Spans().Count >= script.Tasks + 2);
        await Wait.UntilAsync("the metrics arrive", () =>
            !metrics.Except(Received("metrics").Select(metric => metric.Text(1))).Any()
        );
        await Wait.UntilAsync("the logs arrive", () =>
            Received("logs").Where(log => log.Attribute(6, "Run") == run.Id).DistinctBy(log => log.Service).Count() == 2
        );

        var root = Assert.Single(Spans(), span => span.Field(4).Length == 0);
        Assert.Equal(("submit", "cfdensity-coordinator"), (root.Text(5), root.Service));
        Assert.All(Spans(), span => Assert.Equal(root.Field(1), span.Field(1)));
        Assert.All(Spans().Except([root]), span => Assert.Equal(root.Field(2), span.Field(4)));
        Assert.Equal(
            ["candidate", "prepare", "sums"],
            Spans().Where(span => span.Service == "cfdensity-worker").Select(span => span.Text(5)).Distinct().Order()
        );
        Assert.All(worker.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries), line =>
            System.Text.Json.JsonDocument.Parse(line).Dispose()
        );
        var everything =
            cluster.Logs
            + string.Concat(Shared.Telemetry.Signals.Select(signal => Encoding.Latin1.GetString(signal.Message)));
        Assert.All(
            new[] { TestBroker.Password, TestCluster.Key, "AccountKey", "sig=", script.Salt.ToString() },
            secret => Assert.DoesNotContain(secret, everything)
        );
    }
}
