using CounterfactualDensity.Pipeline.Aggregation;
using CounterfactualDensity.Pipeline.Disclosure;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Running;

/// <summary>The one planner, for embedded runs and clusters alike.</summary>
/// <param name="shardRows">About how many rows a shard holds. Sums tasks are one for each fold and shard.</param>
/// <param name="mostRows">With more rows, prepare throws <see cref="InsufficientMemoryException"/>.</param>
internal sealed class StudyPlan(
    RunRequest request,
    int shardRows = StudyPlan.DefaultShardRows,
    int mostRows = int.MaxValue
) : IRunPlan
{
    public const int DefaultShardRows = 125_000;

    private StudyTasks? _tasks;

    public PlannedTask Prepare { get; } = new PrepareTask(request, shardRows, mostRows).Planned;

    public IReadOnlyList<PlannedTask> Expand(ITaskContext context) => TasksOf(context).All;

    public StudyResults Aggregate(ITaskContext context, IReadOnlyDictionary<ContentKey, string> failures, int threads)
    {
        var tasks = TasksOf(context);
        var draft = StudyAggregation.Run(tasks.Design, tasks.Outcomes, new TaskResults(context, failures), threads);
        return DisclosureControl.Apply(draft, analysis => analysis.ReadSums(context));
    }

    public DataRecord DescribeData(ITaskContext context) => StudyScreen.Record(DesignOf(context));

    public StudyDesign DesignOf(ITaskContext context) => TasksOf(context).Design;

    private StudyTasks TasksOf(ITaskContext context) =>
        LazyInitializer.EnsureInitialized(ref _tasks, () =>
            StudyTasks.Of(request, Prepare, context.Read(Prepare.Key, PreparedDataFormat.Read))
        );
}
