using static System.FormattableString;

namespace CounterfactualDensity.Distributed.Tests.Dashboard;

/// <summary>
/// One coordinator for all of the dashboard's tests, started by the first so that it can skip. Each test brings its own
/// workers.
/// </summary>
public sealed class DashboardCluster : IAsyncLifetime
{
    private ClusterServices? _services;
    private TestCluster? _cluster;

    /// <summary>A data location of the coordinator.</summary>
    internal TempFolder Folder { get; } = new();

    public static string Study(string name, string data, string more = "") =>
        $"name: '{name}'\ndata: '{data}'\ntreatment: arm\noutcomes: [{{column: y, range: [-5, 20]}}]\n"
        + $"covariates: [x]\nfolds: 2\nlearner: forest\nmodels: [{{family: series, sizes: [3]}}]\n{more}";

    /// <summary>Replaces a data file in one step, and gives its path.</summary>
    public string Export(string name, int rows, double effect)
    {
        var random = new Random(1);
        var lines = Enumerable
            .Range(0, rows)
            .Select(row => (X: random.NextDouble(), Arm: row % 2))
            .Select(row =>
                Invariant($"{row.X:F4},{row.Arm},{row.X + (effect * row.Arm) + (4 * random.NextDouble()):F4}\n")
            );
        File.Move(Folder.Write("partial", "x,arm,y\n" + string.Concat(lines)), Folder[name], overwrite: true);
        return Folder[name];
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        _cluster?.Dispose();
        if (_services is not null)
            await _services.DisposeAsync();
        Folder.Dispose();
    }

    internal async Task<TestCluster> StartAsync(Browser browser)
    {
        await browser.StartAsync();
        if (_cluster is not null)
            return _cluster;
        _services ??= await ClusterServices.StartAsync();
        _cluster = _services.NewCluster();
        _cluster.Environment["CFDENSITY_DATA_LOCATIONS"] = Folder.Root;
        _cluster.SetKeyFile(TestKeys.Entries);
        await _cluster.StartCoordinatorAsync();
        return _cluster;
    }
}
