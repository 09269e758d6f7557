using System.Text;
using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Distributed.Deletion;
using CounterfactualDensity.Distributed.Intake;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Schedules;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.StudyFiles;
using CounterfactualDensity.Pipeline.Tests.Storage;
using CounterfactualDensity.Reporting.Output;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace CounterfactualDensity.Distributed.Tests.Deletion;

/// <summary>
/// A coordinator's books on a folder store and a fake clock. The test plays the driver and the workers.
/// </summary>
internal sealed class StoreRig : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly ServiceProvider _services;

    public StoreRig(int floor = 0)
    {
        Store = new WatchedStore(new FolderStore(_folder["store"]));
        _services = new ServiceCollection()
            .AddLogging()
            .AddSingleton<IStore>(Store)
            .AddSingleton<TimeProvider>(Clock)
            .AddSingleton(new Planner("1", BoostingEngine.FastTree, request => new ScriptedPlan(request)))
            .AddSingleton(new IntakeSettings([], 1 << 20, floor))
            .AddSingleton<Audit>()
            .AddSingleton<Uploads>()
            .AddSingleton<UploadOwners>()
            .AddSingleton<UploadList>()
            .AddSingleton<DataIntake>()
            .AddSingleton<RunBook>()
            .AddSingleton<RunCatalog>()
            .AddSingleton(provider => new ReadingChoice(
                provider.GetRequiredService<IStore>(),
                provider.GetRequiredService<Planner>(),
                () => 0
            ))
            .AddSingleton<RunStarter>()
            .AddSingleton<ScheduleStore>()
            .AddSingleton<RunDeletion>()
            .AddSingleton<UploadDeletion>()
            .BuildServiceProvider();
    }

    public WatchedStore Store { get; }

    public FakeTimeProvider Clock { get; } = new(DateTimeOffset.UtcNow);

    public T Get<T>(params object[] arguments)
        where T : class => _services.GetService<T>() ?? ActivatorUtilities.CreateInstance<T>(_services, arguments);

    public string Upload(Caller caller, string content)
    {
        var bytes = new MemoryStream(Encoding.UTF8.GetBytes(content));
        var upload = Get<DataIntake>().UploadAsync(bytes, false, content, OriginOf(caller), default).Result;
        return Uploads.HashIn(upload.Location)!;
    }

    public RunStatus Start(Caller caller, string hash, string settings = "", string? id = null)
    {
        var study = StudyFile.Parse(Script.StudyOf(Uploads.LocationOf(hash)) + settings, "study");
        var origin = OriginOf(caller);
        return Get<RunStarter>().Start(study, Get<DataIntake>().Resolve(study.Data.Location, origin), origin, id);
    }

    /// <summary>Stores the artifacts with these names, their lineage and a file, as a run would.</summary>
    public RunStatus Finish(RunStatus run, params string[] artifacts)
    {
        var keys = Array.ConvertAll(artifacts, name => ContentKey.Of(name));
        new Lineage(Store).Record(run.Upload!, keys);
        Array.ForEach(keys, key => Store.Write(ArtifactStore.NameOf(key), [1]));
        var book = Get<RunBook>();
        book.WriteFile(run.Id, new OutputFile("estimates.csv", [1]));
        var finished = run with { State = RunState.Finished, Ended = Clock.GetUtcNow(), Files = ["estimates.csv"] };
        book.TrySave(new StoredStatus(finished), book.Load(run.Id)!.Value.Version);
        return finished;
    }

    public bool HasArtifact(string name) => Store.Exists(ArtifactStore.NameOf(ContentKey.Of(name)));

    /// <summary>Every file and folder below the store's top folders that could tell of a run or a data set.</summary>
    public string[] Contents() =>
        [
            .. Directory
                .GetDirectories(_folder["store"])
                .Where(top => Path.GetFileName(top) != "marks")
                .SelectMany(top => Directory.GetFileSystemEntries(top, "*", SearchOption.AllDirectories))
                .Order(),
        ];

    public void Dispose()
    {
        _services.Dispose();
        _folder.Dispose();
    }

    private static RunOrigin OriginOf(Caller caller) => new(caller.Team, caller.Name);
}
