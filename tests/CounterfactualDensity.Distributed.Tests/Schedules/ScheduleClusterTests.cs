using System.Net;
using System.Net.Http.Headers;
using System.Text.Json.Nodes;
using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Reporting.Comparison;
using static System.FormattableString;

namespace CounterfactualDensity.Distributed.Tests.Schedules;

/// <summary>A schedule on the real clock, with two coordinators, a worker, RabbitMQ and Azurite.</summary>
public sealed class ScheduleClusterTests
{
    [SkippableFact]
    public async Task A_schedule_fires_and_reports_how_the_data_changed()
    {
        OptionalTools.RequireTimeZones();

        await using var services = await ClusterServices.StartAsync();
        await using var receiver = await WebhookReceiver.StartAsync();
        using var folder = new TempFolder();
        using var cluster = services.NewCluster();
        cluster.Environment["CFDENSITY_DATA_LOCATIONS"] = folder.Root;
        cluster.Environment[Webhook.UrlVariable] = receiver.Url;
        cluster.StartWorker();
        var coordinators = await Task.WhenAll(
            cluster.StartCoordinatorAsync(),
            cluster.StartCoordinatorAsync($"http://127.0.0.1:{Ports.Free()}")
        );
        var study = folder.Write(
            "study.yaml",
            """
            {name: registry, data: cohort.csv, treatment: arm, outcomes: [{column: y, range: [-5, 20]}],
            covariates: [x], folds: 2, learner: forest,
             models: [{family: series, sizes: [3]}], schedule: {cron: "*/3 * * * * *", timezone: Asia/Kathmandu}}
            """
        );
        void Export(string text) => File.Move(folder.Write("partial", text), folder["cohort.csv"], overwrite: true);
        async Task<HistoryEntry> FirstAsync(string what, Func<HistoryEntry, bool> condition)
        {
            HistoryEntry? found = null;
            await Wait.UntilAsync(what, async () =>
                (found = (await cluster.Client.HistoryAsync("registry", 1000, default)).LastOrDefault(condition))
                    is not null
            );
            return found!;
        }

        var added = await cluster.RunAsync("schedule", "add", study);
        Assert.True(added is { ExitCode: 0, Output: "registry\n" }, added.Error);
        Assert.Contains("Warning: The study was not checked against its data. cfdensity finds no data", added.Error);
        Assert.Contains(
            "finds no data",
            (await FirstAsync("a run misses the file", entry => entry.State == FiringState.Failed)).Reason
        );

        Export(Cohort(rows: 400, effect: 0));
        var unchanged = await FirstAsync("a run meets the same data", entry => entry.DataUnchanged);
        var tallies = (await cluster.Client.StatusAsync(unchanged.Run!, default)).Tasks;
        Assert.Equal(
            ("Nothing changed.", 0, true),
            (unchanged.Summary, tallies.Sum(tally => tally.Computed), tallies.Sum(tally => tally.Reused) > 0)
        );

        Export("x,arm\n1,0\n");
        Assert.Contains(
            "y",
            (
                await FirstAsync("a run meets a bad file", entry =>
                    entry is { State: FiringState.Failed, Run: not null }
                )
            ).Reason
        );

        coordinators[0].Kill();
        Export(Cohort(rows: 440, effect: 5));
        await cluster.StartCoordinatorAsync();
        var changed = await FirstAsync("a run meets the new data", entry => entry.Rows == 440);
        var moved = Assert.Single(changed.Comparison!.Estimates, change => change.Name.Estimand == "mean_difference");
        Assert.Matches(@"^Caution: 1 large shift in the data\..* 440 rows \(\+40\); ", changed.Summary);
        Assert.Equal(5, moved.After!.Estimate!.Value - moved.Before!.Estimate!.Value, tolerance: 0.5);

        var effects = await cluster.Client.SendAsync<EffectSeries[]>(
            HttpMethod.Get,
            "schedules/registry/effects?limit=1000",
            null,
            default
        );
        Assert.Equal(
            moved.After.Estimate,
            effects
                .Single(series => series.Name == moved.Name)
                .Points.Single(point => point.Run == changed.Run)
                .Estimate
        );
        Assert.Contains(
            "440 rows (+40); ",
            (await cluster.RunAsync("schedule", "history", "registry", "--limit", "1000")).Output
        );
        Assert.Contains("*/3 * * * * * (Asia/Kathmandu)", (await cluster.RunAsync("schedule", "list")).Output);
        await Wait.UntilAsync("it is announced", () =>
            receiver.Received.Any(message => (int)JsonNode.Parse(message.Body)!["number"]! == changed.Number)
        );

        await AssertOneRunAtATimeAsync(cluster);
        await AssertReadOnlyKeyOnlyReadsAsync(cluster);
        await AssertCommandsSteerItAsync(cluster);
        var misspelt = folder.Write("misspelt.yaml", File.ReadAllText(study).Replace("[x]", "[xx]"));
        var refused = await cluster.RunAsync("schedule", "add", misspelt, "--replace");
        Assert.Contains("cohort.csv has no column 'xx'", refused.Error);
        Assert.Equal(
            (2, (await ChildProcess.RunCfdensityAsync("check", misspelt)).Error),
            (refused.ExitCode, refused.Error)
        );
        Assert.Contains("of schedule registry failed before it could start: cfdensity finds no data", cluster.Logs);
        Assert.Equal(0, (await cluster.RunAsync("schedule", "remove", "registry")).ExitCode);
        Assert.Empty(await cluster.Client.SchedulesAsync(default));
        Assert.DoesNotContain("token-in-the-address", cluster.Logs);
    }

    private static async Task AssertCommandsSteerItAsync(TestCluster cluster)
    {
        Task<ScheduleView> ViewAsync() => cluster.Client.ScheduleAsync("registry", default);
        Task IdleAsync() =>
            Wait.UntilAsync("no run is under way", async () => (await ViewAsync()).Last!.State != FiringState.Running);

        Assert.Equal("It is paused.\n", (await cluster.RunAsync("schedule", "pause", "registry")).Error);
        await IdleAsync();
        var shown = (await cluster.RunAsync("schedule", "show", "registry")).Output;
        Assert.Matches("(?s)next  paused.*Caution: the data has shifted.*y: Most of its values", shown);

        Assert.Equal(0, (await cluster.RunAsync("schedule", "accept", "registry")).ExitCode);
        var number = (await ViewAsync()).Last!.Number + 1;
        Assert.StartsWith($"Run {number} has started.", (await cluster.RunAsync("schedule", "run", "registry")).Error);
        await IdleAsync();
        Assert.StartsWith("Nothing changed.", (await ViewAsync()).Last!.Summary);
        Assert.StartsWith("It is next due at", (await cluster.RunAsync("schedule", "resume", "registry")).Error);
    }

    private static async Task AssertOneRunAtATimeAsync(TestCluster cluster)
    {
        var runs = (await cluster.Client.ListAsync(500, default)).OrderBy(run => run.Submitted).ToList();
        var history = (await cluster.Client.HistoryAsync("registry", 1000, default)).Reverse().ToList();

        Assert.Equal(runs.Select(run => run.Id), history.Select(entry => entry.Run).OfType<string>().Take(runs.Count));
        Assert.All(runs.Zip(runs.Skip(1)), pair => Assert.True(pair.First.Ended <= pair.Second.Submitted));
        // Every due time is accounted for, once.
        Assert.All(history.Zip(history.Skip(1)), pair =>
            Assert.Equal(pair.First.Due.AddSeconds(3 * (pair.Second.Missed + 1)), pair.Second.Due)
        );
    }

    private static async Task AssertReadOnlyKeyOnlyReadsAsync(TestCluster cluster)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        var address = new Uri($"{cluster.Url}/api/v1/schedules/registry");
        Assert.Equal(HttpStatusCode.Unauthorized, (await http.GetAsync(address)).StatusCode);
        http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", TestCluster.ReadOnlyKey);
        Assert.Equal(HttpStatusCode.OK, (await http.GetAsync(address)).StatusCode);
        Assert.Equal(HttpStatusCode.Forbidden, (await http.DeleteAsync(address)).StatusCode);
        Assert.Contains(
            "/api/v1/schedules/{name}/history",
            await http.GetStringAsync(new Uri($"{cluster.Url}/api/v1/openapi.json"))
        );
    }

    private static string Cohort(int rows, double effect)
    {
        var random = new Random(1);
        var lines = Enumerable
            .Range(0, rows)
            .Select(row => (X: random.NextDouble(), Arm: row % 2))
            .Select(row =>
                Invariant($"{row.X:F4},{row.Arm},{row.X + (effect * row.Arm) + (4 * random.NextDouble()):F4}\n")
            );
        return "x,arm,y\n" + string.Concat(lines);
    }
}
