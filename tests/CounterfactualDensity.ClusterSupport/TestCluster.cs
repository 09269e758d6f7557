using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Distributed.Api;
using CounterfactualDensity.Distributed.Client;
using CounterfactualDensity.Distributed.Locations;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.ClusterSupport;

/// <summary>Coordinators and workers as separate processes. Disposing of it kills them.</summary>
internal sealed class TestCluster : IDisposable
{
    public const string Key = "a-key-that-may-write";
    public const string ReadOnlyKey = "a-key-that-only-reads";

    private readonly List<ChildProcess> _processes = [];
    private readonly TempFolder _temporary = new();

    public TestCluster(string broker, string store)
    {
        Store = Stores.Open(store);
        Client = new CoordinatorClient(Url, Key);
        Environment = new()
        {
            ["CFDENSITY_BROKER"] = broker,
            ["CFDENSITY_STORE"] = store,
            ["CFDENSITY_SERVER"] = Url,
            [ApiKeys.Variable] = Key,
            [ApiKeys.ReadOnlyVariable] = ReadOnlyKey,
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = null,
            // A killed process cannot clear up after itself.
            ["TMPDIR"] = _temporary.Root,
        };
    }

    /// <summary>Where the first coordinator listens, and any that replaces it.</summary>
    public string Url { get; } = $"http://127.0.0.1:{Ports.Free()}";

    public IStore Store { get; }

    public CoordinatorClient Client { get; }

    /// <summary>For every process that starts from now on.</summary>
    public Dictionary<string, string?> Environment { get; }

    /// <summary>
    /// The command that is started: the cfdensity beside the tests, or <see cref="ScriptedNode.Command"/>.
    /// </summary>
    public IReadOnlyList<string> Command { get; set; } =
    ["dotnet", Path.Combine(AppContext.BaseDirectory, "cfdensity.dll")];

    /// <summary>What every process has logged, the dead ones included.</summary>
    public string Logs =>
        string.Concat(
            Processes.Select(process =>
                $"--- {string.Join(' ', process.Process.StartInfo.ArgumentList.Skip(1))}\n{process.Error}"
            )
        );

    private ChildProcess[] Processes
    {
        get
        {
            lock (_processes)
                return [.. _processes];
        }
    }

    public CoordinatorClient ClientOf(Caller caller) => new(Url, caller.Key());

    /// <summary>Writes the key file of every coordinator that starts from now on, or changes it.</summary>
    public void SetKeyFile(string text) => Environment["CFDENSITY_KEY_FILE"] = _temporary.Write("keys.yaml", text);

    public ChildProcess Start(IEnumerable<string> arguments, IReadOnlyList<string>? command = null)
    {
        command ??= Command;
        var process = new ChildProcess(command[0], [.. command.Skip(1), .. arguments], environment: Environment);
        lock (_processes)
            _processes.Add(process);
        return process;
    }

    /// <summary>Runs a command of cfdensity against this cluster, to its end.</summary>
    public Task<ProcessResult> RunAsync(params string[] arguments) =>
        Start(arguments, ["dotnet", Path.Combine(AppContext.BaseDirectory, "cfdensity.dll")]).FinishAsync();

    public ChildProcess StartWorker(int threads = 1, params string[] arguments) =>
        Start(["worker", "--threads", $"{threads}", .. arguments]);

    public void KillWorkers()
    {
        foreach (
            var process in Processes.Where(process =>
                process.Process.StartInfo.ArgumentList.Contains("worker") && !process.Process.HasExited
            )
        )
            process.Kill();
    }

    /// <summary>Returns once it is ready.</summary>
    public async Task<ChildProcess> StartCoordinatorAsync(string? url = null, params string[] arguments)
    {
        url ??= Url;
        var coordinator = Start(["coordinator", "--urls", url, .. arguments]);
        await ReadyAsync(url, coordinator);
        return coordinator;
    }

    public static async Task ReadyAsync(string url, ChildProcess process)
    {
        await Wait.ForPortAsync(new Uri(url).Port, process);
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        foreach (var probe in new[] { "ready", "broker" })
        {
            await Wait.UntilAsync($"{url} passes its probe '{probe}'", async () =>
                (await http.GetAsync(new Uri($"{url}/health/{probe}"))).IsSuccessStatusCode
            );
        }
    }

    public Task<RunStatus> EndOfAsync(string run) => StatusWhenAsync(run, status => status.HasEnded);

    /// <summary>Reads the store, so it needs no coordinator. It fails, with the logs, if the run ends first.</summary>
    public async Task<RunStatus> StatusWhenAsync(string run, Func<RunStatus, bool> condition)
    {
        RunStatus? status = null;
        try
        {
            await Wait.UntilAsync($"run {run} gets there", () =>
                (status = new RunBook(Store).Find(run)) is not null && (condition(status) || status.HasEnded)
            );
        }
        catch (TimeoutException)
        {
            // Reported below, with the logs.
        }

        return status is not null && condition(status)
            ? status
            : throw new InvalidOperationException(
                $"The run stands at {System.Text.Json.JsonSerializer.Serialize(status, ClusterJson.Options)}\n{Logs}"
            );
    }

    public void Dispose()
    {
        foreach (var process in Processes)
            process.Dispose();
        Client.Dispose();
        _temporary.Dispose();
    }
}
