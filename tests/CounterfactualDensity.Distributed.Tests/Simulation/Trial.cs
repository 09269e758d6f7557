using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Reporting.Json;
using CounterfactualDensity.Reporting.Output;

namespace CounterfactualDensity.Distributed.Tests.Simulation;

/// <summary>One seed's runs and faults, and what must be true of them.</summary>
internal sealed class Trial
{
    /// <summary>Far longer than any healthy cluster needs, in simulated time.</summary>
    private const double Patience = 1800;

    private readonly Dictionary<string, SmallStudy> _submitted = [];
    private readonly HashSet<string> _ended = [];

    public Trial(int seed)
    {
        Cluster = new SimulatedCluster(seed);
        Cluster.Store.Write($"uploads/{SmallStudies.Hash}", SmallStudies.Data);
        Cluster.Store.Written += NoteWrite;
    }

    public SimulatedCluster Cluster { get; }

    public World World => Cluster.World;

    /// <summary>How the runs that met the faults ended.</summary>
    public List<RunState> Endings { get; } = [];

    /// <summary>On a thread of its own, since the test runner's context would move continuations elsewhere.</summary>
    public static T Isolated<T>(Func<T> simulate) =>
        Task
            .Factory.StartNew(
                simulate,
                default,
                TaskCreationOptions.LongRunning | TaskCreationOptions.HideScheduler,
                TaskScheduler.Default
            )
            .GetAwaiter()
            .GetResult();

    public void Run()
    {
        for (var count = World.Random.Next(1, 4); count > 0; count--)
            Cluster.StartCoordinator();
        for (var count = World.Random.Next(1, 4); count > 0; count--)
            Cluster.StartWorker();
        var faults = new Faults(Cluster);
        faults.Schedule();
        var runs = Enumerable.Range(1, World.Random.Next(1, 4)).Select(number => $"run-{number}").ToList();
        foreach (var run in runs)
            World.After(World.Between(0, 30), () => Submit(run, World.OneOf(SmallStudies.All)));
        if (World.Chance(0.15))
            World.After(World.Between(0, 60), () =>
                Ask(book => book.Cancel(runs[0], "Cancelled by the test.") is not null)
            );

        World.RunUntil(() => World.Seconds > faults.End, double.PositiveInfinity);
        AwaitEnd(runs);
        Endings.AddRange(runs.Select(run => Check(run, faults.MayExhaustAttempts)));

        // Nothing that the faults left behind, in the store or in a process, may spoil a later run.
        Submit("afterwards", SmallStudies.All[0]);
        AwaitEnd(["afterwards"]);
        Assert.Equal(RunState.Finished, Check("afterwards", mayFail: false));
        Assert.True(World.RunUntil(IsAtRest, Patience), "The cluster does not come to rest.");
    }

    /// <summary>As a client would: under one id, and again until a coordinator accepts it.</summary>
    public void Submit(string run, SmallStudy study)
    {
        _submitted[run] = study;
        Ask(book => book.Start(study.Request, run) is not null);
    }

    public void AwaitEnd(List<string> runs) =>
        Assert.True(World.RunUntil(() => runs.TrueForAll(_ended.Contains), Patience), "A run hangs.");

    private bool IsAtRest() =>
        Cluster.Broker.IsIdle
        && Cluster.Coordinators.TrueForAll(coordinator => coordinator.Fleet.Share.InFlight == 0)
        && Cluster.Book.LiveIds().Count == 0;

    private void Ask(Predicate<RunBook> request)
    {
        try
        {
            if (Cluster.Coordinators.Count > 0 && request(World.OneOf(Cluster.Coordinators).Book))
                return;
        }
        catch (IOException)
        {
            // The coordinator answered 503.
        }

        World.After(2, () => Ask(request));
    }

    private void NoteWrite(string name, byte[] content)
    {
        if (!name.StartsWith("runs/", StringComparison.Ordinal))
            return;
        var run = StoreName.Leaf(name);
        var stored = StoredStatus.Parse(run, content)!;
        World.Note("store:", $"{run} is {stored.Status.State} under {stored.Owner}. {stored.Status.Notice}");
        if (_ended.Contains(run))
            World.After(0, () => Assert.Fail($"The status of {run} was written after its end."));
        if (stored.Status.HasEnded)
            _ended.Add(run);
    }

    private RunState Check(string id, bool mayFail)
    {
        var run = Cluster.Book.Find(id)!;
        var expected = _submitted[id].Files;
        if (run.State == RunState.Finished)
        {
            foreach (var file in expected)
                Assert.True(
                    file.Content.SequenceEqual(Cluster.Store.Read($"results/{id}/{file.Name}")!.Bytes),
                    $"{id} has another {file.Name}."
                );
            return run.State;
        }

        Assert.True(mayFail || run.State == RunState.Cancelled, $"{id} failed for an outage alone: {run.Reason}");
        Assert.Matches(
            @"\(\d+ attempts\)|after each of \d+ repairs|coordinators vanished|Cancelled by the test",
            run.Reason
        );
        if (run.State == RunState.Partial)
        {
            var whole = ResultsJson.Read(
                new MemoryStream(expected.Single(file => file.Name == OutputFiles.Results).Content)
            );
            Assert.Subset(SummariesOf(whole), SummariesOf(Cluster.Book.Results(run)));
        }

        return run.State;
    }

    /// <summary>A model's figures may differ when a rival is missing. These may not.</summary>
    private static HashSet<(string, string, string, string, double?, double?)> SummariesOf(StudyResults results) =>
        [
            .. from analysis in results.Analyses
            from row in analysis.Estimates
            where row.Model == "" && row.Estimate is not null
            select (analysis.Outcome, row.Arm, row.Estimand.Name, row.Term, row.Estimate, row.Se),
        ];
}
