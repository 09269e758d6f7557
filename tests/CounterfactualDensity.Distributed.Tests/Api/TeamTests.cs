using System.Text.Json;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Distributed.Client;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Distributed.Tests.Scripted;
using static CounterfactualDensity.ClusterSupport.TestKeys;

namespace CounterfactualDensity.Distributed.Tests.Api;

public sealed class TeamTests(ScriptedCluster shared) : ScriptedTest(shared)
{
    [SkippableFact]
    public async Task A_key_from_the_command_overlaps_the_old_one_and_outlasts_a_broken_file()
    {
        var cluster = await Shared.ClusterAsync();
        async Task<int> StatusOfAsync(string key) => (await cluster.CallAsync(key, "GET", "/api/v1/access")).Status;
        var misspelt = await cluster.RunAsync("key", "new", Writer.Name, "--role", "boss");
        Assert.EndsWith("'read' 'write' 'admin'\nSee: cfdensity key new --help\n", misspelt.Error);
        var made = await cluster.RunAsync("key", "new", Writer.Name, "--role", "write", "--team", Writer.Team);
        var lines = made.Output.Split('\n');
        var key = lines[0];
        Assert.DoesNotContain(key, lines[1]);
        Assert.Equal(401, await StatusOfAsync(key));

        cluster.SetKeyFile(Entries + lines[1]);
        Assert.Equal((200, 200), (await StatusOfAsync(key), await StatusOfAsync(Writer.Key())));

        cluster.SetKeyFile(lines[1]);
        Assert.Equal((200, 401), (await StatusOfAsync(key), await StatusOfAsync(Writer.Key())));

        cluster.SetKeyFile($"- {{name: will, role: write, sha256: {key}}}");
        Assert.Equal((200, 200), (await StatusOfAsync(key), await StatusOfAsync(TestCluster.Key)));
        await Wait.UntilAsync("the fault is logged", () => cluster.Logs.Contains("line 1: sha256 is the key's hash"));
        Assert.DoesNotContain(key, cluster.Logs);
    }

    [SkippableFact]
    public async Task A_limited_team_reads_its_own_places_and_no_link_leads_out_of_them()
    {
        var cluster = await Shared.ClusterAsync();
        var files = Shared.Files;
        Directory.CreateDirectory(files["allowed/heart/parts"]);
        var own = files.Write("allowed/heart/data.csv", "a,y\n");
        var other = files.Write("allowed/heart-not.csv", "a,y\n1\n");
        File.CreateSymbolicLink(files["allowed/heart/link.csv"], other);
        File.CreateSymbolicLink(files["allowed/heart/parts/part-0.parquet"], other);
        var blobs = $"{Shared.BlobData.Uri}/registry";
        foreach (var name in new[] { "heart/data.csv", "heart-not/data.csv" })
            await Shared.BlobData.UploadBlobAsync($"registry/{name}", new BinaryData("a,y\n"));
        var places = JsonSerializer.Serialize(new[] { files["allowed/heart"], $"{blobs}/heart" });
        cluster.SetKeyFile($"teams:\n  heart: {{data_locations: {places}}}\n  lung:\n  operations:\nkeys:\n{Entries}");
        using var limited = cluster.ClientOf(Writer);
        using var unlimited = cluster.ClientOf(Outsider);
        Task SubmitAsync(CoordinatorClient client, string data) =>
            client.SubmitAsync(new(Script.StudyOf(data)), default);

        await SubmitAsync(limited, own);
        await SubmitAsync(limited, $"{blobs}/heart/data.csv");
        await SubmitAsync(unlimited, other);
        string[] outside =
        [
            other,
            files["allowed/heart/link.csv"],
            files["allowed/heart/parts"],
            $"{blobs}/heart-not/data.csv",
            blobs,
            $"upload:{DataFile.Hash(other)}",
        ];
        foreach (var data in outside)
            await Assert.ThrowsAsync<InputException>(() => SubmitAsync(limited, data));
        await Assert.ThrowsAsync<InputException>(() => AddScheduleAsync(limited, "outside", other));
    }

    [SkippableFact]
    public async Task Teams_may_share_a_schedules_name_but_not_a_runs_id()
    {
        var cluster = await Shared.ClusterAsync();
        var data = Shared.Files.Write("allowed/common.json", JsonSerializer.Serialize(new Script(Groups: 0)));
        using var first = cluster.ClientOf(Writer);
        using var second = cluster.ClientOf(Outsider);
        var submission = new Submission(Script.StudyOf(data), Id: "first-come");

        var run = await first.SubmitAsync(submission, default);
        await Assert.ThrowsAsync<InputException>(() => second.SubmitAsync(submission, default));
        await Assert.ThrowsAsync<InputException>(() =>
            second.SubmitAsync(submission with { Id = "scheduled-0123456789ab-1" }, default)
        );
        await AddScheduleAsync(first, "namesake", data);
        await AddScheduleAsync(second, "namesake", data);
        await second.RemoveScheduleAsync("namesake", default);

        Assert.Equal((Writer.Name, Writer.Team), (run.Owner, run.Team));
        Assert.False((await first.StatusAsync(run.Id, default)).HasEnded);
        var kept = Assert.Single(await first.SchedulesAsync(default), schedule => schedule.Name == "namesake");
        Assert.Equal((Writer.Name, Writer.Team), (kept.Owner, kept.Team));
    }

    [SkippableFact]
    public async Task Each_change_download_and_refused_key_leaves_an_audit_line_without_the_key()
    {
        var cluster = await Shared.ClusterAsync();
        var worker = cluster.StartWorker();
        using var client = cluster.ClientOf(Writer);
        var run = await cluster.EndOfAsync((await new Script(Groups: 0).SubmitAsync(client)).Id);
        await client.FilesAsync(run, default);
        var data = Shared.Files.Write("allowed/audited.json", JsonSerializer.Serialize(new Script(Groups: 0)));
        await AddScheduleAsync(client, "audited", data);
        await client.RemoveScheduleAsync("audited", default);
        await cluster.CallAsync("a-key-that-nobody-has", "GET", "/api/v1/runs/a-key-that-nobody-has");
        await cluster.CallAsync(Reader.Key(), "DELETE", $"/api/v1/runs/{run.Id}");
        await client.DeleteAsync(run.Id, default);
        await client.DeleteUploadAsync(run.Upload!, null, default);

        string[] expected =
        [
            $"action=upload key=will team=heart subject={run.Upload} outcome=200 from=127.0.0.1",
            $"action=submit_run key=will team=heart subject={run.Id}@{run.Upload} outcome=201",
            $"action=download_file key=will team=heart subject={run.Id}/estimates.csv outcome=200",
            "action=add_schedule key=will team=heart subject=heart/audited outcome=200",
            "action=remove_schedule key=will team=heart subject=heart/audited outcome=204",
            "action=get_run key=- team=- subject=- outcome=refused_401",
            $"action=delete_run key=rosa team=heart subject={run.Id} outcome=refused_403",
            $"action=delete_run key=will team=heart subject={run.Id} outcome=204",
            $"action=delete_upload key=will team=heart subject={run.Upload} outcome=200",
        ];
        await Wait.UntilAsync("the last line is written", () => cluster.Logs.Contains(expected[^1]));
        Assert.All(expected, line => Assert.Contains(line, cluster.Logs));
        Assert.DoesNotContain("a-key-that", cluster.Logs);
        Assert.DoesNotContain(KeyList.HashOf(Writer.Key()), cluster.Logs);
        await ScriptedCluster.RetireAsync(worker);
    }

    [SkippableFact]
    public async Task The_id_of_a_deleted_run_can_name_a_run_of_other_data()
    {
        var cluster = await Shared.ClusterAsync();
        var worker = cluster.StartWorker();
        foreach (var groups in new[] { 1, 2 })
        {
            var data = Shared.Files.Write("allowed/again.json", JsonSerializer.Serialize(new Script(groups)));
            await cluster.Client.SubmitAsync(new Submission(Script.StudyOf(data), Id: "again"), default);

            Assert.Equal(1 + groups, (await cluster.EndOfAsync("again")).Tasks.Sum(tally => tally.Computed));
            await cluster.Client.DeleteAsync("again", default);
        }

        await ScriptedCluster.RetireAsync(worker);
    }

    private static Task<ScheduleView> AddScheduleAsync(CoordinatorClient client, string name, string data) =>
        client.SendAsync<ScheduleView>(
            HttpMethod.Post,
            "schedules",
            new Submission(Script.StudyOf(data) + $"name: {name}\nschedule: {{cron: '0 0 29 2 *'}}\n"),
            default
        );
}
