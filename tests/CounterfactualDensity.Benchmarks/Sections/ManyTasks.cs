using CounterfactualDensity.ClusterSupport;
using CounterfactualDensity.Distributed.Runs;

namespace CounterfactualDensity.Benchmarks.Sections;

/// <summary>
/// Plans of tasks that do nothing, through the real coordinator, two workers, the broker and the emulator.
/// </summary>
internal static class ManyTasks
{
    /// <summary>
    /// About the candidates and effects of one analysis with three arms. They travel and rest together.
    /// </summary>
    private const int CheapPerGroup = 49;

    public static void Run(Bench bench)
    {
        var scale = bench.Smoke ? 20 : 1;
        Script[] plans =
        [
            new(500 / scale, CheapPerGroup),
            new(1000 / scale, CheapPerGroup),
            new(2000 / scale, CheapPerGroup),
            new(2000 / scale),
        ];
        var measured = MeasureAsync(plans).GetAwaiter().GetResult();
        bench.Results.Values[Work.BatchSeconds] = Math.Round(measured[3].Busy / plans[3].Tasks, 5);
        bench.Results.Values[Work.CoordinatorMemory] = measured[2].Megabytes;
        bench.Results.Values[Work.TaskTimeGrowth] = Math.Round(measured[0].Rate / measured[2].Rate, 2);
        bench.Results.Tables["many tasks"] =
        [
            ["Tasks", "Plan", "Seconds", "Tasks a second", "Coordinator's processor seconds", "Coordinator's peak MB"],
            .. plans.Zip(measured, (plan, run) =>
                (string[])
                    [
                        $"{plan.Tasks - 1:N0}",
                        plan.CheapPerGroup > 0
                            ? $"{CheapPerGroup} cheap tasks after each costly one"
                            : "costly tasks only, one to a message",
                        $"{plan.Tasks / run.Rate:0.0}",
                        $"{run.Rate:N0}",
                        $"{run.Busy:0.0}",
                        $"{run.Megabytes:N0}",
                    ]
            ),
        ];
    }

    /// <summary>
    /// Each plan gets new processes and an empty emulator. Its time runs from the submission to the results.
    /// </summary>
    private static async Task<List<(double Rate, double Megabytes, double Busy)>> MeasureAsync(Script[] plans)
    {
        var measured = new List<(double, double, double)>();
        await using var broker = await TestBroker.StartAsync(plans.Length);
        foreach (var plan in plans)
        {
            await using var emulator = await TestEmulator.StartAsync();
            using var cluster = new TestCluster(broker.NewVirtualHost(), emulator.NewStore())
            {
                Command = ScriptedNode.Command,
            };
            cluster.StartWorker(threads: 2);
            cluster.StartWorker(threads: 2);
            var coordinator = await cluster.StartCoordinatorAsync();
            // A smaller plan first, so that compiling is not taken for a cost of the first tasks.
            await FinishAsync(cluster, new Script(plans[0].Groups / 4, CheapPerGroup));
            var before = coordinator.Process.TotalProcessorTime;
            var run = await FinishAsync(cluster, plan);
            coordinator.Process.Refresh();
            var busy = (coordinator.Process.TotalProcessorTime - before).TotalSeconds;
            measured.Add(
                (
                    plan.Tasks / (run.Ended!.Value - run.Submitted).TotalSeconds,
                    Math.Round(coordinator.Process.PeakWorkingSet64 / 1e6),
                    busy
                )
            );
            Console.Error.WriteLine($"  {plan.Tasks} tasks: {measured[^1].Item1:N0} a second, {measured[^1].Item2} MB");
        }

        return measured;
    }

    private static async Task<RunStatus> FinishAsync(TestCluster cluster, Script plan) =>
        await cluster.StatusWhenAsync((await plan.SubmitAsync(cluster.Client)).Id, status =>
            status.State == RunState.Finished && status.Tasks.Sum(tally => tally.Computed) == plan.Tasks
        );
}
