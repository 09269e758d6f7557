using System.Globalization;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Tests.Storage;
using Xunit.Abstractions;

namespace CounterfactualDensity.Distributed.Tests.Simulation;

/// <summary>
/// The real coordinator and worker logic on simulated time. docs/testing.md says how to run more seeds.
/// </summary>
public sealed class SimulationTests(ITestOutputHelper output)
{
    private const string SeedsVariable = "CFDENSITY_SIMULATION_SEEDS";

    [Fact]
    public void Under_random_faults_each_run_ends_with_the_same_bytes_or_a_stated_failure()
    {
        var range = (Environment.GetEnvironmentVariable(SeedsVariable) ?? "1-60")
            .Split('-')
            .Select(number => int.Parse(number, CultureInfo.InvariantCulture))
            .ToList();
        var endings = new List<RunState>();
        var failures = new List<string>();
        foreach (var seed in Enumerable.Range(range[0], range[^1] - range[0] + 1))
        {
            var trial = new Trial(seed);
            if (Trial.Isolated(() => Record.Exception(trial.Run)) is { } failure)
                failures.Add($"{SeedsVariable}={seed}: {failure.Message.ReplaceLineEndings(" ")}");
            endings.AddRange(trial.Endings);
            if (range.Count == 1)
                output.WriteLine(trial.World.History);
        }

        output.WriteLine(string.Join(", ", endings.CountBy(state => state)));
        Assert.True(failures.Count == 0, $"{failures.Count} seeds fail.\n{string.Join('\n', failures.Take(10))}");
        // A cluster that gave up on everything would state its failures too.
        Assert.True(range.Count == 1 || endings.Count(state => state == RunState.Finished) > 0.8 * endings.Count);
    }

    [Fact]
    public void A_seed_replays_event_for_event()
    {
        static string HistoryOf(int seed) =>
            Trial.Isolated(() =>
            {
                var trial = new Trial(seed);
                trial.Run();
                return trial.World.History;
            });

        var histories = Enumerable.Range(1, 5).Select(HistoryOf).ToList();

        Assert.Equal(histories, Enumerable.Range(1, 5).Select(HistoryOf));
        Assert.Distinct(histories);
        Assert.Contains(histories, history => history.Contains("fault:"));
    }

    [Fact]
    public void A_run_that_waits_for_an_hour_is_never_written_and_is_taken_over_only_when_its_coordinator_dies() =>
        Trial.Isolated(() =>
        {
            var trial = new Trial(seed: 1);
            var cluster = trial.Cluster;
            cluster.StartCoordinator();
            cluster.StartCoordinator();
            trial.Submit("waiting", SmallStudies.All[0]);
            trial.World.RunUntil(() => false, mostSeconds: 10);
            cluster.Calls.Clear();

            trial.World.RunUntil(() => false, mostSeconds: 3600);

            Assert.Equal(0, cluster.Calls.GetValueOrDefault(StoreCall.Write));
            Assert.InRange(cluster.Calls[StoreCall.List], 1, 2 * 120);
            Assert.InRange(cluster.Calls[StoreCall.Read], 1, 2 * 120);
            StoredStatus Stored() => cluster.Book.Load("waiting")!.Value.Stored;
            Assert.Equal(("No worker is attached.", 0), (Stored().Status.Notice, Stored().Takeovers));
            cluster.Coordinators.Single(coordinator => coordinator.Name == Stored().Owner).Die();
            Assert.True(trial.World.RunUntil(() => Stored().Takeovers == 1, mostSeconds: 10));
            return true;
        });
}
