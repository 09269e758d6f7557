using System.Text;
using System.Text.Json.Nodes;
using CounterfactualDensity.Distributed.Tests.Api;
using CounterfactualDensity.Distributed.Tests.Studies;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Tests.Released;

/// <summary>An upgrade: today's coordinator and worker start on the container that a release left behind.</summary>
public sealed class ReleasedClusterTests(HeldServices held) : IClassFixture<HeldServices>, IDisposable
{
    private const string Schedule = "released";
    private const string RecordedDataFolder = "/tmp/cfdensity-release/data";

    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });
    private Release _release = null!;
    private TestCluster _cluster = null!;

    private string Finished => _release.Text("finished.txt").Trim();

    private string Unfinished => _release.Text("unfinished.txt").Trim();

    [SkippableTheory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public async Task An_upgraded_cluster_serves_what_had_ended_and_continues_the_rest(string version)
    {
        await RestoreAsync(version);
        await PruneKeepsWhatTheUnfinishedRunNeedsAsync();

        await _cluster.StartCoordinatorAsync();
        await RoutesAnswerAsTheyDidAsync();
        await FinishedRunIsServedAsync();
        await OnlyTheOldKeysAndAnAdminSeeItAllAsync();

        _cluster.StartWorker();
        await UnfinishedRunFinishesAsync();
        await ScheduleCatchesUpAsync();
        await OldUploadIsDeletedWholeAsync();
    }

    public void Dispose()
    {
        _http.Dispose();
        _cluster?.Dispose();
        _release?.Dispose();
    }

    private async Task RestoreAsync(string version)
    {
        _cluster = (await held.GetAsync()).NewCluster();
        _release = new Release(version);
        _http.BaseAddress = new Uri($"{_cluster.Url}/api/v1/");
        _http.DefaultRequestHeaders.Authorization = new("Bearer", TestCluster.Key);
        foreach (var path in Directory.GetFiles(_release["blobs"], "*", SearchOption.AllDirectories))
        {
            var name = Path.GetRelativePath(_release["blobs"], path).Replace('\\', '/');
            _cluster.Store.Write(name, File.ReadAllBytes(path));
        }

        // The schedule's data has moved to this test's folder, and has grown since its last run.
        var data = Directory.CreateDirectory(_release["location"]).FullName.Replace('\\', '/');
        File.Copy(_release["data/later.csv"], Path.Combine(data, "cohort.csv"));
        var schedule = _release.Text($"blobs/schedules/current/{Schedule}");
        Assert.Contains(RecordedDataFolder, schedule);
        _cluster.Store.Write(
            $"schedules/current/{Schedule}",
            Encoding.UTF8.GetBytes(schedule.Replace(RecordedDataFolder, data))
        );
        _cluster.SetKeyFile(TestKeys.Entries);
        _cluster.Environment["CFDENSITY_DATA_LOCATIONS"] = data;
    }

    private async Task PruneKeepsWhatTheUnfinishedRunNeedsAsync()
    {
        var needed = _cluster.Store.List("artifacts").Concat(_cluster.Store.List("uploads")).ToList();
        var stray = $"artifacts/{new string('0', 32)}";
        _cluster.Store.Write(stray, [1]);

        await CommandAsync("prune", "--older-than", "0s");

        Assert.False(_cluster.Store.Exists(stray));
        Assert.NotEmpty(needed);
        Assert.All(needed, item => Assert.True(_cluster.Store.Exists(item.Name), item.Name));
    }

    // No worker has started, so the overdue schedule has begun a third run at most.
    private async Task RoutesAnswerAsTheyDidAsync()
    {
        var routes = Surface.OfApi(ReleasedAnswer("openapi.json")).ToList();
        Assert.Contains("post /api/v1/runs takes .study", routes);
        Compatible.NoneLost(routes, Surface.OfApi(await GetAsync("openapi.json")));

        foreach (var route in new[] { "access", "runs", "schedules", $"schedules/{Schedule}" })
            Compatible.NoneLost(FieldsOf(ReleasedAnswer(route)), FieldsOf(await GetAsync(route)));
        Compatible.NoneLost(IdsOf(ReleasedAnswer("runs")), IdsOf(await GetAsync("runs")));

        var history = $"schedules/{Schedule}/history";
        Compatible.ValuesKept(ReleasedAnswer(history), await GetAsync($"{history}?before=3"));
        foreach (var route in new[] { $"runs/{Finished}", $"schedules/{Schedule}/effects" })
            Compatible.ValuesKept(ReleasedAnswer(route), await GetAsync(route));

        foreach (var page in new[] { "runs", $"runs/{Finished}", $"schedules/{Schedule}" })
            Assert.Contains(Schedule, await _http.GetStringAsync(new Uri($"{_cluster.Url}/dashboard/pages/{page}")));
    }

    private async Task FinishedRunIsServedAsync()
    {
        Assert.Contains(Finished, await CommandAsync("status"));
        Assert.Contains("drug vs usual", await CommandAsync("results", Finished, "--out", _release["finished"]));
        Assert.All(Directory.GetFiles(_release[$"blobs/results/{Finished}"]), path =>
            Assert.Equal(File.ReadAllBytes(path), File.ReadAllBytes(_release[$"finished/{Path.GetFileName(path)}"]))
        );
    }

    private async Task OnlyTheOldKeysAndAnAdminSeeItAllAsync()
    {
        string[] lists = ["runs", "schedules", "uploads"];
        string[] keys = [TestCluster.Key, TestCluster.ReadOnlyKey, TestKeys.Admin.Key()];
        foreach (var (list, name) in lists.Zip([Finished, Schedule, Finished]))
        {
            foreach (var key in keys)
                Assert.Contains(name, (await _cluster.CallAsync(key, "GET", $"/api/v1/{list}")).Body);
            Assert.Equal("[]", (await _cluster.CallAsync(TestKeys.Writer.Key(), "GET", $"/api/v1/{list}")).Body);
        }
    }

    private async Task OldUploadIsDeletedWholeAsync()
    {
        var hash = (string)_release.Json($"blobs/requests/{Finished}")["data_hash"]!;

        await CommandAsync("delete", "--upload", hash);

        Assert.All(Directory.GetFiles(_release["blobs/artifacts"]), path =>
            Assert.False(_cluster.Store.Exists($"artifacts/{Path.GetFileName(path)}"))
        );
        Assert.Empty(_cluster.Store.List($"results/{Finished}"));
        Assert.DoesNotContain(hash, await CommandAsync("uploads"));
        Assert.Contains("Its results were deleted.", await CommandAsync("schedule", "history", Schedule));
    }

    private async Task UnfinishedRunFinishesAsync()
    {
        await _cluster.EndOfAsync(Unfinished);
        await CommandAsync("results", Unfinished, "--out", _release["unfinished"]);

        var asked = JsonNode.Parse((string)_release.Json($"blobs/requests/{Unfinished}")["study"]!)!;
        Compatible.ValuesKept(asked, _release.Json("unfinished/run.json")["study"]!);
        await _release.AssertSameAsFreshRunAsync("unfinished");
    }

    private async Task ScheduleCatchesUpAsync()
    {
        async Task<JsonNode> ThirdAsync() => (await GetAsync($"schedules/{Schedule}/history?before=4"))[0]!;
        await Wait.UntilAsync("the third run has ended", async () =>
            await ThirdAsync() is var entry && (int)entry["number"]! == 3 && entry["finished"] is not null
        );

        var third = await ThirdAsync();
        Assert.True((string?)third["state"] == "finished", third.ToJsonString());
        Assert.Equal(2, (int?)third["compared_with"]);
        await CommandAsync("results", (string)third["run"]!, "--out", _release["third"]);
        var comparison = JsonNode.Parse(
            await CommandAsync("compare", _release["output"], _release["third"], "--json")
        )!;
        Assert.True((int)comparison["rows_after"]! > (int)comparison["rows_before"]!);
        Assert.True((bool)comparison["inputs"]!["version_changed"]!);
        Assert.Contains("no profile", (string?)Assert.Single(comparison["inputs"]!["not_compared"]!.AsArray()));
        Compatible.SameToRounding(comparison, third["comparison"]!);
        Assert.Contains("2024-01-08", await CommandAsync("schedule", "history", Schedule));
    }

    private static IEnumerable<string> IdsOf(JsonNode runs) => runs.AsArray().Select(run => (string)run!["id"]!);

    private static IEnumerable<string> FieldsOf(JsonNode answer) =>
        (answer is JsonArray list ? list[0]! : answer).AsObject().Select(field => field.Key);

    private JsonNode ReleasedAnswer(string route) => _release.Json($"answers/{route.Replace('/', '_')}");

    private async Task<JsonNode> GetAsync(string route) =>
        JsonNode.Parse(await _http.GetStringAsync(new Uri(route, UriKind.Relative)))!;

    private async Task<string> CommandAsync(params string[] arguments)
    {
        var result = await _cluster.RunAsync(arguments);
        Assert.True(result.ExitCode == 0, result.Error);
        return result.Output;
    }
}
