using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.StudyFiles;
using CounterfactualDensity.Pipeline.Tasks;
using CounterfactualDensity.Reporting.Output;

namespace CounterfactualDensity.Benchmarks.Simulator;

/// <summary>A study that was run on one thread, with the cost of each of its tasks.</summary>
internal sealed class StudyTrace
{
    private readonly CostRecorder _recorder = new();

    /// <param name="preparesOnly">Stops once the rest of the plan is known.</param>
    /// <param name="standsFor">A sample has the tasks of a study with this many times its outcomes.</param>
    public StudyTrace(string studyFile, string storeFolder, bool preparesOnly = false, int standsFor = 1)
    {
        var study = StudyFile.Load(studyFile);
        var path = study.Data.Location;
        Request = new RunRequest(study, new HashedData(path).Hash, Boosting.Available());
        Store = new FolderStore(storeFolder);

        var artifacts = new ArtifactStore(new MeteredStore(Store, _recorder.Request));
        var context = new TaskContext(artifacts, new ValueCache(), Download, CancellationToken.None);
        var lease = new RunLease(Store, RunLease.LocalFolder + "/trace", Request.DataHash);
        var limits = new SumsLimits { TasksByShard = new SumsLimits().TasksByShard / standsFor };
        var reconciler = new Reconciler(new StudyPlan(Request) { SumsLimits = limits }, Request, context, lease);
        while (Advance(reconciler) && !(preparesOnly && IsPlanned(reconciler)))
        {
            while (reconciler.Take(slots: 1) is { } batch)
                Execute(batch, context).ForEach(reconciler.Record);
        }

        _recorder.Charging(Planning, () => new StudyPlan(Request).Expand(context));

        string Download()
        {
            _recorder.Request(new FileInfo(path).Length);
            return path;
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

            foreach (var file in OutputFiles.Render(outcome.Results, outcome.Record, Environment.ProcessorCount))
                _recorder.Request(file.Content.Length);
            return false;
        });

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
