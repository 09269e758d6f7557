using System.Text;
using System.Text.Json.Nodes;
using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Distributed.Tests.Api;
using CounterfactualDensity.Distributed.Tests.Schedules;
using CounterfactualDensity.Distributed.Tests.Scripted;
using static System.FormattableString;

namespace CounterfactualDensity.Distributed.Tests.Studies;

/// <summary>
/// Markers are planted in a cohort's identifiers and rare levels, and followed through a real cluster.
/// </summary>
public sealed class PatientDataTests(HeldServices held) : IClassFixture<HeldServices>, IDisposable
{
    private const string Marker = "zqmark";
    private const string Schedule = "marked";

    private static readonly string[] StoreFolders =
    [
        "artifacts",
        "catalog",
        "lineage",
        "owners",
        "requests",
        "results",
        "runs",
        "uploads",
    ];

    private readonly TempFolder _folder = new();
    private TestCluster _cluster = null!;

    [SkippableFact]
    public async Task Markers_reach_no_output_log_trace_or_webhook_and_deletion_leaves_nothing_of_the_data()
    {
        await using var telemetry = new OtlpReceiver();
        await using var webhook = await WebhookReceiver.StartAsync();
        var processes = await StartAsync(telemetry, webhook);
        var bystander = await RunAsync(_folder.Write("other.csv", Cohort(seed: 2, "plain")), "");
        var bystanderFiles = await _cluster.Client.FilesAsync(bystander, default);
        var before = await StoredNamesAsync();
        var data = _folder.Write("marked.csv", Cohort(seed: 1, Marker));

        RunStatus[] runs =
        [
            await RunAsync(data, "subgroups: [diagnosis]\nminimum_cell: 0\n"),
            await RunAsync(data, "subgroups: [patient]\n"),
            await RunAsync(data, "", treatment: "patient"),
            await RunAsync(data, "", treatment: "{column: diagnosis, reference: misspelt}"),
            await RunAsync(data, "weights: dose\n"),
            await RunAsync(data, "cluster: patient\n"),
            await RunAsync(data, "", outcomes: "y, dose, diagnosis, patient"),
            await RunAsync(data, "", covariates: "x, patient, dose"),
            await RunOnScheduleAsync(data, webhook),
        ];

        Assert.Equal([RunState.Finished, RunState.Failed], runs[..2].Select(run => run.State));
        Assert.Contains(StoreTexts("uploads"), text => text.Contains(Marker));
        Assert.All([.. await AnswersAsync(runs), .. StoreTexts("results", "runs", "schedules")], AssertClean);
        await AssertDeletionLeavesOnlyAsync(before, DataFile.Hash(data));
        var kept = await _cluster.Client.FilesAsync(bystander, default);
        Assert.Equal(bystanderFiles.Select(file => file.Content), kept.Select(file => file.Content));

        // Stopping flushes what they have yet to export.
        await Task.WhenAll(processes.Select(ScriptedCluster.RetireAsync));
        Assert.Superset(
            new HashSet<string> { "traces", "logs" },
            telemetry.Signals.Select(sent => sent.Kind).ToHashSet()
        );
        Assert.All(telemetry.Signals, signal => AssertClean(Encoding.UTF8.GetString(signal.Message)));
        Assert.All(webhook.Received, message => AssertClean(message.Body));
        Assert.All(_cluster.Logs.Split('\n'), AssertClean);
    }

    public void Dispose()
    {
        _cluster?.Dispose();
        _folder.Dispose();
    }

    private static void AssertClean(string text) =>
        Assert.DoesNotContain(Marker, text, StringComparison.OrdinalIgnoreCase);

    /// <summary>Each patient has an identifier. Three have a rare diagnosis, and one has text for a dose.</summary>
    private static string Cohort(int seed, string marker)
    {
        var random = new Random(seed);
        var text = new StringBuilder("patient,arm,x,diagnosis,dose,y\n");
        for (var row = 0; row < 400; row++)
        {
            var diagnosis = row < 3 ? $"{marker}-rare-{row / 2}" : $"common-{random.Next(3)}";
            var dose = row == 7 ? $"{marker}-dose" : $"{random.Next(1, 50)}";
            var x = random.NextDouble();
            text.Append(
                Invariant($"{marker}-{row},{random.Next(2)},{x:F4},{diagnosis},{dose},{x + random.NextDouble():F4}\n")
            );
        }

        return text.ToString();
    }

    private static string StudyOf(string data, string treatment, string outcomes, string covariates) =>
        $"data: '{data}'\ntreatment: {treatment}\noutcomes: [{outcomes}]\ncovariates: [{covariates}]\n"
        + "folds: 2\nlearner: forest\n";

    private async Task<ChildProcess[]> StartAsync(OtlpReceiver telemetry, WebhookReceiver webhook)
    {
        _cluster = (await held.GetAsync()).NewCluster();
        await telemetry.StartAsync();
        foreach (var (name, value) in telemetry.Environment)
            _cluster.Environment[name] = value;
        _cluster.Environment["CFDENSITY_DATA_LOCATIONS"] = _folder.Root;
        _cluster.Environment[Webhook.UrlVariable] = webhook.Url;
        return [_cluster.StartWorker(), await _cluster.StartCoordinatorAsync(null, "--minimum-cell-floor", "5")];
    }

    private async Task<RunStatus> RunAsync(
        string data,
        string settings,
        string treatment = "arm",
        string outcomes = "y",
        string? covariates = null
    )
    {
        var usesDiagnosis = $"{treatment}{outcomes}".Contains("diagnosis");
        var study = StudyOf(data, treatment, outcomes, covariates ?? (usesDiagnosis ? "x" : "x, diagnosis"));
        var run = await _cluster.Client.SubmitAsync(new Submission(study + settings), default);
        return await _cluster.EndOfAsync(run.Id);
    }

    /// <summary>Lets a schedule run twice, so that there is a comparison, and then stills it.</summary>
    private async Task<RunStatus> RunOnScheduleAsync(string data, WebhookReceiver webhook)
    {
        Task AddAsync(string cron) =>
            _cluster.Client.SendAsync<ScheduleView>(
                HttpMethod.Post,
                "schedules?replace=true",
                new Submission(
                    StudyOf(data, "arm", "y", "x, diagnosis")
                        + $"subgroups: [diagnosis]\nname: {Schedule}\nschedule: {{cron: '{cron}'}}\n"
                ),
                default
            );
        await AddAsync("* * * * * *");
        await Wait.UntilAsync("two runs are announced", () => webhook.Received.Count >= 2);
        await AddAsync("0 0 29 2 *");
        HistoryEntry last = null!;
        await Wait.UntilAsync("the last has ended", async () =>
            (last = (await _cluster.Client.HistoryAsync(Schedule, 1, default))[0]).State != FiringState.Running
        );
        return await _cluster.EndOfAsync(last.Run!);
    }

    private async Task<string[]> AnswersAsync(RunStatus[] runs)
    {
        string[] pages =
        [
            "runs",
            "uploads",
            "schedules",
            $"schedules/{Schedule}",
            .. runs.Select(run => $"runs/{run.Id}"),
        ];
        var paths = pages.SelectMany(page => new[] { $"/api/v1/{page}", $"/dashboard/pages/{page}" });
        var answers = await Task.WhenAll(paths.Select(path => _cluster.CallAsync(TestCluster.Key, "GET", path)));
        Assert.All(answers, answer => Assert.Equal(200, answer.Status));
        return [.. answers.Select(answer => answer.Body)];
    }

    private async Task AssertDeletionLeavesOnlyAsync(string[] before, string hash)
    {
        Assert.Contains(hash, (await _cluster.RunAsync("uploads")).Output);

        var deletion = await _cluster.RunAsync("delete", "--upload", hash);

        Assert.True(deletion.ExitCode == 0, deletion.Error);
        Assert.Equal(before, await StoredNamesAsync());
        Assert.All(await _cluster.Client.HistoryAsync(Schedule, 1000, default), entry => Assert.True(entry.Deleted));
        Assert.All(StoreTexts("schedules/history"), text =>
            Assert.Empty(JsonNode.Parse(text)!["content"]!["effects"]!.AsArray())
        );
    }

    private async Task<string[]> StoredNamesAsync()
    {
        // A listing completes the catalog.
        await _cluster.Client.UploadsAsync(default);
        return [.. StoreFolders.SelectMany(_cluster.Store.List).Select(item => item.Name).Order()];
    }

    private IEnumerable<string> StoreTexts(params string[] folders) =>
        folders
            .SelectMany(_cluster.Store.List)
            .Select(item => Encoding.UTF8.GetString(_cluster.Store.Read(item.Name)!.Bytes));
}
