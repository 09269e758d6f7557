using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Tests.Studies;
using CounterfactualDensity.Pipeline.Running;

namespace CounterfactualDensity.Distributed.Tests.Scripted;

/// <summary>Processes with the limit on their heap that .NET sets in a container.</summary>
public sealed class MemoryLimitTests(HeldServices held) : IClassFixture<HeldServices>
{
    [SkippableFact]
    public async Task What_fits_alone_finishes_and_what_does_not_names_the_setting_and_kills_nothing()
    {
        using var cluster = (await held.GetAsync()).NewCluster();
        cluster.Command = ScriptedNode.Command;
        cluster.Environment["DOTNET_GCHeapHardLimit"] = "0x10000000";
        ChildProcess[] processes = [cluster.StartWorker(threads: 3), await cluster.StartCoordinatorAsync()];
        async Task<RunStatus> RunAsync(int groups, Mischief mischief) =>
            await cluster.EndOfAsync((await new Script(groups, 0, mischief).SubmitAsync(cluster.Client)).Id);

        var gorging = await RunAsync(4, Mischief.Gorges);
        Assert.Equal((RunState.Partial, 4), (gorging.State, new RunProgress(gorging.Progress).Done));
        Assert.Matches(
            @"sums 0 failed: it ran out of memory.* 256 MB.*worker\.resources\.limits\.memory",
            gorging.Reason
        );
        // Two retries are the hopeless task's, and the others those of tasks that met a neighbour.
        Assert.InRange(cluster.Logs.Split("(OutOfMemory)").Length - 1, 3, 5);

        Assert.Equal(RunState.Finished, (await RunAsync(1, Mischief.Hoards)).State);

        var pooling = await RunAsync(1, Mischief.GorgesAtTheEnd);
        Assert.Equal(RunState.Failed, pooling.State);
        Assert.Contains("coordinator.resources.limits.memory", pooling.Reason);
        Assert.DoesNotContain(processes, process => process.Process.HasExited);
    }
}
