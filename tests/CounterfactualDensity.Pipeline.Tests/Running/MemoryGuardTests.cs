using System.Diagnostics.CodeAnalysis;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Tests.Running;

[SuppressMessage("Usage", "CA2201", Justification = "It stands in for the runtime.")]
public sealed class MemoryGuardTests
{
    [Theory]
    [InlineData(1, "^8$")]
    [InlineData(2, "ran out of memory.*also when it ran alone.*DOTNET_GCHeapHardLimit")]
    public void An_embedded_task_that_runs_out_of_memory_gets_one_more_try(int shortages, string outcome)
    {
        using var folder = new TempFolder();
        var plan = new ToyPlan(2, 1)
        {
            After = task =>
            {
                if (task == "sums 1" && shortages-- > 0)
                    throw new OutOfMemoryException();
            },
        };

        plan.Run(new HashedData(folder.Write("data", "\a")), new FolderStore(folder["store"]));

        Assert.Equal("7", plan.Values[0]);
        Assert.Matches(outcome, plan.Values[1]);
    }
}
