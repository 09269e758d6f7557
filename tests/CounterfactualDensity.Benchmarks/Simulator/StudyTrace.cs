using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.StudyFiles;
using CounterfactualDensity.Pipeline.Tasks;
using CounterfactualDensity.Reporting.Output;

namespace CounterfactualDensity.Benchmarks.Simulator;

/// <summary>A study that was run on one thread, with the cost of each of its tasks.</summary>
internal sealed class StudyTrace
{
    private const int Repetitions = 51;

    private readonly CostRecorder _recorder = new();

    /// <param name="preparesOnly">Stops once the rest of the plan is known.</param>
    /// <param name="standsFor">A sample has the tasks of a study with this many times its outcomes.</param>
    /// <param name="sharesReading">As a run does that starts with enough workers.</param>
    public StudyTrace(
        string studyFile,
        string storeFolder,
        bool preparesOnly = false,
        int standsFor = 1,
        bool sharesReading = false
    )
    {
        var study = StudyFile.Load(studyFile);
        Store = new FolderStore(storeFolder);
        var metered = new MeteredStore(Store, _recorder.Request);
        var uploads = new Uploads(metered);
        var copy = new Scratch();
        File.Copy(study.Data.Location, copy.Data);
        var hash = uploads.Add(copy);
        Request = new RunRequest(study, hash, Boosting.Available())
        {
            Shares = sharesReading ? uploads.SharesOf(hash) : 0,
        };
        var context = new TaskContext(new ArtifactStore(metered), new ValueCache(), Download, CancellationToken.None)
        {
            Shares = index => uploads.FetchShare(hash, index, NewCopy()) is { } share ? (copy.Data, share) : null,
        };
        var lease = new RunLease(Store, RunLease.LocalFolder + "/trace", Request.DataHash);
        var limits = new SumsLimits { TasksByShard = new SumsLimits().TasksByShard / standsFor };
        var plan = new StudyPlan(Request) { SumsLimits = limits };
        var reconciler = new Reconciler(plan, Request, context, lease);
        while (Advance(reconciler) && !(preparesOnly && IsPlanned(reconciler)))
        {
            while (reconciler.Take(slots: 1) is { } batch)
                Execute(batch, context).ForEach(reconciler.Record);
        }

        if (preparesOnly && plan.Expand(context)[1] is { Kind: TaskKind.Prepare } clearing)
            Execute(new TaskBatch([clearing], Repairs: false), context);
        if (standsFor > 1)
            Conclusion = SteadyConclusion(plan, context);
        _recorder.Charging(Planning, () => new StudyPlan(Request).Expand(context));
        copy.Dispose();

        Scratch NewCopy()
        {
            copy.Dispose();
            return copy = new Scratch();
        }

        string Download()
        {
            uploads.Fetch(hash, NewCopy());
            return copy.Data;
        }
    }

    public RunRequest Request { get; }

    public IStore Store { get; }

    /// <summary>By name.</summary>
    public Dictionary<string, Cost> Tasks { get; } = [];

    /// <inheritdoc cref="CostRecorder.Loads"/>
    public IReadOnlyDictionary<ContentKey, Cost> Loads => _recorder.Loads;

    /// <summary>What a worker pays to derive the plan, before its first task after prepare.</summary>
    public Cost Planning { get; } = new();

    /// <summary>The coordinator's last step, on all of this machine's cores: the results and their files.</summary>
    public Cost Conclusion { get; private set; } = new();

    /// <summary>Whether the tasks after prepare are known.</summary>
    public static bool IsPlanned(Reconciler reconciler) =>
        reconciler.Progress.Kinds.Any(kind => kind.Kind != TaskKind.Prepare);

    // False after the last step.
    private bool Advance(Reconciler reconciler) => _recorder.Charging(Conclusion = new Cost(), () =>
        {
            if (reconciler.Advance(Environment.ProcessorCount, DateTimeOffset.UtcNow) is not { } outcome)
                return true;
            if (reconciler.Failures.Count > 0)
                throw new InvalidOperationException(reconciler.Failures.Values.First());

            Render(outcome.Results, outcome.Record);
            return false;
        });

    /// <summary>
    /// A sample's is multiplied many times, so it must not count compiling, which a whole study pays once.
    /// </summary>
    private Cost SteadyConclusion(StudyPlan plan, TaskContext context)
    {
        var record = new RunRecord("", Request, plan.DescribeData(context), DateTimeOffset.UtcNow, 0, []);
        var costs = Enumerable.Range(0, Repetitions).Select(_ => new Cost()).ToList();
        foreach (var cost in costs)
        {
            var fresh = context with { Cache = new ValueCache() };
            var outer = _recorder.ChargeTo(cost);
            Render(plan.Aggregate(fresh, new Dictionary<ContentKey, string>(), Environment.ProcessorCount), record);
            _recorder.ChargeTo(outer);
        }

        return costs.OrderBy(cost => cost.Seconds).ElementAt(Repetitions / 2);
    }

    private void Render(StudyResults results, RunRecord record)
    {
        foreach (var file in OutputFiles.Render(results, record, Environment.ProcessorCount))
            _recorder.Request(file.Content.Length);
    }

    // What a batch stores at its end is charged to its last task.
    private List<TaskOutcome> Execute(TaskBatch batch, TaskContext context)
    {
        var outcomes = context.Execute([.. batch.Tasks.Select(_recorder.Watched)], (task, attempt) =>
        {
            _recorder.ChargeTo(Tasks[task.Name] = new Cost());
            return attempt();
        });
        _recorder.ChargeTo(new Cost());
        return outcomes;
    }
}
