using System.Globalization;
using CounterfactualDensity.ClusterSupport;
using CounterfactualDensity.Deploy.Tests.Tools;
using CounterfactualDensity.Distributed.Api;
using CounterfactualDensity.Distributed.Client;
using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Learners;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace CounterfactualDensity.Deploy.Tests;

/// <summary>
/// Starts the published executable as the chart and the Compose file would, against a real RabbitMQ and Azurite.
/// </summary>
public sealed class LaunchTests(PublishedExecutable published, LaunchTests.SharedServices shared)
    : IClassFixture<PublishedExecutable>,
        IClassFixture<LaunchTests.SharedServices>,
        IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly List<(Launch Launch, ChildProcess Process)> _containers = [];
    private readonly string _server = $"http://127.0.0.1:{Ports.Free()}";

    [SkippableFact]
    public async Task The_charts_pods_complete_a_study_and_a_scheduled_run()
    {
        OptionalTools.RequireTimeZones();
        var chart = await Chart.RenderAsync("mounted-data");
        var services = await shared.Services.Value;
        await using var webhook = await Sink.StartAsync(HttpProtocols.Http1);
        var secrets = new Dictionary<string, string>
        {
            ["broker"] = services.NewVirtualHost(),
            ["store"] = services.NewStore(),
            ["api-key"] = TestCluster.Key,
            ["read-only-key"] = TestCluster.ReadOnlyKey,
            ["webhook-url"] = webhook.Url + "/hook",
            ["webhook-secret"] = "shared",
        };

        await StartAsync(
            Launch.OfPod(chart.Pod("coordinator"), secrets),
            Launch.OfPod(chart.Pod("worker"), secrets),
            new() { ["/etc/cfdensity/keys/keys.yaml"] = _folder.Write("keys.yaml", TestKeys.Entries) }
        );
        using var named = new CoordinatorClient(_server, TestKeys.Writer.Key());
        Assert.Equal(
            10,
            (await named.SendAsync<Permissions>(HttpMethod.Get, "access", null, default)).MinimumCellFloor
        );
        await CompleteStudyAsync();
        await CfdensityAsync("schedule", "add", _folder["data/study.yaml"]);
        await Wait.UntilAsync("a scheduled run is announced", () => webhook.Paths.Contains("/hook"));

        using var reader = new CoordinatorClient(_server, TestCluster.ReadOnlyKey);
        Assert.Equal(FiringState.Finished, (await reader.HistoryAsync("deployed", 1000, default))[^1].State);
        await StopAsync();
    }

    [SkippableFact]
    public async Task The_compose_services_complete_a_study_and_export_its_trace()
    {
        var compose = await ComposeFile.ServicesAsync(
            TestCluster.Key,
            "CFDENSITY_KEY_FILE=/keys/keys.yaml\nCFDENSITY_RETENTION=90d\n"
        );
        var services = await shared.Services.Value;
        await using var jaeger = await Sink.StartAsync(HttpProtocols.Http2);
        string Rabbit(string setting) => compose["rabbitmq"].Text($"environment/RABBITMQ_DEFAULT_{setting}")!;

        await StartAsync(
            Launch.OfService(compose["coordinator"]),
            Launch.OfService(compose["worker"]),
            new()
            {
                [$"amqp://{Rabbit("USER")}:{Rabbit("PASS")}@rabbitmq:5672/{Rabbit("VHOST")}"] =
                    services.NewVirtualHost(),
                ["azurite:10000"] = $"127.0.0.1:{services.Emulator.Port}",
                ["http://jaeger:4317"] = jaeger.Url,
                ["/keys/keys.yaml"] = _folder.Write("keys.yaml", TestKeys.Entries),
            }
        );
        using var named = new CoordinatorClient(_server, TestKeys.Reader.Key());
        Assert.Empty(await named.UploadsAsync(default));
        await CompleteStudyAsync();
        await StopAsync();

        Assert.Contains("/opentelemetry.proto.collector.trace.v1.TraceService/Export", jaeger.Paths);
    }

    [SkippableFact]
    public async Task The_image_holds_the_licence_notices()
    {
        Skip.If(OperatingSystem.IsWindows(), "The deployment checks run on Linux and macOS.");
        var notices = Path.Combine(Path.GetDirectoryName(await published.PathAsync())!, "third-party");

        Assert.Contains("LightGBM", File.ReadAllText(Path.Combine(notices, "NOTICES.txt")));
        Assert.True(File.Exists(Path.Combine(notices, "Microsoft.ML/THIRD-PARTY-NOTICES.TXT")));
    }

    public void Dispose()
    {
        foreach (var (_, process) in _containers)
            process.Dispose();
        _folder.Dispose();
    }

    private async Task StartAsync(Launch coordinator, Launch worker, Dictionary<string, string> places)
    {
        await OptionalTools.RequireAsync("curl", "--version");
        foreach (var name in new[] { "data", "tmp", "home" })
            Directory.CreateDirectory(_folder[name]);
        places["/data"] = _folder["data"];
        var drain = worker.Arguments.SkipWhile(argument => argument != "--drain-seconds").ElementAt(1);
        Assert.True(
            worker.GraceSeconds >= int.Parse(drain, CultureInfo.InvariantCulture) + 30,
            "The grace period does not fit the drain."
        );

        foreach (var (launch, url) in new[] { (coordinator, _server), (worker, $"http://127.0.0.1:{Ports.Free()}") })
        {
            var moved = launch.MovedTo(url, places);
            var addresses = moved
                .Arguments.Concat(moved.Environment.Values)
                .Where(text => text.Contains("://", StringComparison.Ordinal));
            Assert.All(addresses, address => Assert.Matches(@"[/@]127\.0\.0\.1:", address));
            // Through env -i, so that it has the deployment's variables and no others.
            var variables = ImageVariables()
                .Concat(moved.Environment.Select(variable => $"{variable.Key}={variable.Value}"));
            _containers.Add(
                (
                    moved,
                    new ChildProcess(
                        "env",
                        ["-i", .. variables, await published.PathAsync(), .. moved.Arguments],
                        _folder["tmp"]
                    )
                )
            );
        }

        foreach (var (launch, process) in _containers)
        {
            await TestCluster.ReadyAsync(new Uri(launch.Probes[0][^1]).GetLeftPart(UriPartial.Authority), process);
            foreach (var probe in launch.Probes)
            {
                Assert.Equal("curl", probe[0]);
                Assert.Matches(
                    "^(live|ready)$",
                    (await DeployTools.RunAsync("curl", ["--noproxy", "*", .. probe[1..]])).Succeeded()
                );
            }
        }
    }

    private IEnumerable<string> ImageVariables() =>
        [
            .. Dockerfile
                .Instructions("ENV")
                .SelectMany(Dockerfile.Words)
                .Select(setting => setting.Replace("\"", "", StringComparison.Ordinal)),
            $"HOME={_folder["home"]}",
            $"TMPDIR={_folder["tmp"]}",
            $"DOTNET_ROOT={Path.GetFullPath("../../..", System.Runtime.InteropServices.RuntimeEnvironment.GetRuntimeDirectory())}",
        ];

    private async Task CompleteStudyAsync()
    {
        await CfdensityAsync(
            "simulate",
            "shape",
            "--rows",
            "400",
            "--covariates",
            "4",
            "--out",
            _folder["data/cohort.csv"]
        );
        var study = _folder.Write(
            "data/study.yaml",
            """
            {name: deployed, data: cohort.csv, treatment: a, outcomes: [y], covariates: [x1, x2], folds: 2, models: [{family: series, sizes: [3]}],
             schedule: {cron: "*/2 * * * * *", timezone: Europe/Oslo}}
            """
        );

        await CfdensityAsync("submit", study, "--out", _folder["results"]);

        Assert.Matches(@"(?m)^y,all,1,0,distance,[^,]*,l2,[-\d]", File.ReadAllText(_folder["results/estimates.csv"]));
        // The published folder has LightGBM's native library wherever the tests' own folder does.
        Assert.Contains(
            $"\"{Boosting.Available()}\"",
            File.ReadAllText(_folder["results/run.json"]),
            StringComparison.OrdinalIgnoreCase
        );
    }

    private async Task StopAsync()
    {
        foreach (var (launch, process) in _containers)
        {
            await process.TerminateAsync();
            (await process.FinishAsync(launch.GraceSeconds)).Succeeded();
        }

        // The root file system is read-only, and no rows may stay behind in the scratch volume.
        Assert.Empty(
            Directory
                .EnumerateFileSystemEntries(_folder["home"])
                .Concat(Directory.EnumerateFileSystemEntries(_folder["tmp"]))
        );
    }

    private async Task CfdensityAsync(params string[] arguments) =>
        (
            await DeployTools.RunAsync(
                "dotnet",
                [await published.PathAsync() + ".dll", .. arguments],
                environment: new Dictionary<string, string?>
                {
                    ["CFDENSITY_SERVER"] = _server,
                    [ApiKeys.Variable] = TestCluster.Key,
                }
            )
        ).Succeeded();

    /// <summary>Started by the first test, so that it can skip.</summary>
    public sealed class SharedServices : IAsyncLifetime
    {
        internal Lazy<Task<ClusterServices>> Services { get; } = new(ClusterServices.StartAsync);

        public Task InitializeAsync() => Task.CompletedTask;

        public async Task DisposeAsync()
        {
            if (Services is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
                await (await Services.Value).DisposeAsync();
        }
    }
}
