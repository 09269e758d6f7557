using CounterfactualDensity.Distributed.Client;

namespace CounterfactualDensity.Distributed.Tests.Studies;

public sealed class CoordinatorFaultTests(HeldServices held) : StudyTest(held)
{
    [SkippableFact]
    public async Task The_coordinator_is_killed_and_restarted_while_submit_waits()
    {
        await SetUpAsync();
        StartWorkers(1);
        var doomed = await Cluster.StartCoordinatorAsync();
        ChildProcess[] waiting = [];
        await HoldMidRunAsync(async () =>
        {
            waiting =
            [
                .. Studies.Select(
                    (study, index) =>
                        Cluster.Start([
                            "submit",
                            Folder.Write($"{index}.yaml", study.Text),
                            "--wait",
                            "--out",
                            Folder[$"{index}"],
                        ])
                ),
            ];
            await Wait.UntilAsync("the ids are printed", () => waiting.All(submit => submit.Output.Length > 0));
            Runs = [.. waiting.Select(submit => submit.Output.Trim())];
        });

        doomed.Kill();
        // The held tasks now finish with nobody to hear of it.
        Relay.Release();
        await Wait.UntilAsync("submit misses the coordinator", () =>
            waiting.All(submit => submit.Error.Contains("The run is kept"))
        );
        var next = await Cluster.StartCoordinatorAsync();

        Assert.All(await FinishAsEmbeddedAsync(), status => Assert.Equal(0, status.Tasks.Sum(tally => tally.Reused)));
        for (var index = 0; index < Studies.Length; index++)
        {
            Assert.Contains($"Driving run {Runs[index]}, after 1 takeovers.", next.Error);
            Assert.Equal(0, (await waiting[index].FinishAsync()).ExitCode);
            Assert.Contains($"of {Studies[index].Tasks.Count} tasks done", waiting[index].Error);
            Studies[index].AssertSame(Folder[$"{index}"]);
        }
    }

    [SkippableFact]
    public async Task Two_coordinators_get_the_same_submissions_and_one_stalls_and_comes_back()
    {
        await SetUpAsync();
        StartWorkers(3);
        var url = $"http://127.0.0.1:{Ports.Free()}";
        var coordinators = await Task.WhenAll(Cluster.StartCoordinatorAsync(), Cluster.StartCoordinatorAsync(url));
        using var second = new CoordinatorClient(url, TestCluster.Key);
        Runs = [.. Studies.Select((_, index) => $"twice-{index}")];
        await HoldMidRunAsync(() =>
            Task.WhenAll(
                Studies
                    .Zip(Runs)
                    .SelectMany(pair =>
                        new[] { Cluster.Client, second }.Select(async client =>
                            await client.SubmitAsync(
                                await client.SubmissionAsync(pair.First.Study, default) with
                                {
                                    Id = pair.Second,
                                },
                                default
                            )
                        )
                    )
            )
        );
        var owner = coordinators.MaxBy(coordinator => Takeovers(coordinator))!;
        var other = coordinators.Single(coordinator => coordinator != owner);
        var before = Takeovers(owner);

        await owner.SignalAsync("STOP");
        await Wait.UntilAsync("the other takes over", () => Takeovers(other) > before);
        await owner.SignalAsync("CONT");
        await Wait.UntilAsync("the first gives way", () =>
            owner.Error.Contains($"Run {Runs[0]} was cancelled, or taken over")
        );

        foreach (var (study, status) in Studies.Zip(await FinishAsEmbeddedAsync()))
            study.AssertSame(await second.FilesAsync(status, default));
        Assert.Equal(Runs, (await second.ListAsync(50, default)).Select(run => run.Id).Order());

        int Takeovers(ChildProcess coordinator) =>
            Enumerable
                .Range(0, 21)
                .LastOrDefault(count => coordinator.Error.Contains($"Driving run {Runs[0]}, after {count} "), -1);
    }
}
