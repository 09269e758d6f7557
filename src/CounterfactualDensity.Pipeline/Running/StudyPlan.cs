using CounterfactualDensity.Pipeline.Aggregation;
using CounterfactualDensity.Pipeline.Disclosure;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Running;

/// <summary>The one planner, for embedded runs and clusters alike.</summary>
/// <param name="shardRows">About how many rows a shard holds.</param>
/// <param name="mostRows">With more rows, prepare throws <see cref="InsufficientMemoryException"/>.</param>
internal sealed class StudyPlan(
    RunRequest request,
    int shardRows = StudyPlan.DefaultShardRows,
    int mostRows = int.MaxValue
) : IRunPlan
{
    public const int DefaultShardRows = 125_000;

    private readonly PrepareTask _prepare = new(request, shardRows, mostRows);
    private WholePlan? _whole;

    public SumsLimits SumsLimits { get; init; } = new();

    public PlannedTask Prepare => _prepare.Planned;

    public IReadOnlyList<PlannedTask> Reading => _prepare.Shared?.Tasks ?? [];

    public IReadOnlyList<PlannedTask> Expand(ITaskContext context) => Expanded(context).Tasks.All;

    public StudyResults Aggregate(
        ITaskContext context,
        IReadOnlyDictionary<ContentKey, string> failures,
        int threads
    ) => DisclosureControl.Apply(Draft(new TaskResults(context, failures), threads));

    public DraftResults Draft(TaskResults tasks, int threads) =>
        StudyAggregation.Run(DesignOf(tasks.Context), AnalysesOf(tasks.Context), tasks, threads);

    public DataRecord DescribeData(ITaskContext context) => StudyScreen.Record(DesignOf(context));

    public StudyDesign DesignOf(ITaskContext context) => Expanded(context).Tasks.Design;

    /// <summary>[outcome][subgroup], starting with all rows.</summary>
    public IReadOnlyList<AnalysisTasks[]> AnalysesOf(ITaskContext context) => Expanded(context).Analyses;

    private WholePlan Expanded(ITaskContext context) => LazyInitializer.EnsureInitialized(ref _whole, () =>
        {
            var data = context.Read(Prepare.Key, PreparedDataFormat.Read);
            var analyses = new List<AnalysisTasks[]>();
            var tasks = StudyTasks.Of(request, Prepare, data, SumsLimits, outcome =>
            {
                analyses.Add(AnalysisTasks.Of(outcome));
                return analyses[^1].SelectMany(analysis => analysis.All());
            });
            // Last, so that it takes a worker that has nothing better to do.
            if (_prepare.Shared is { } shared)
                tasks = tasks with { All = [.. tasks.All, shared.Clearing] };
            return new WholePlan(tasks, analyses);
        });

    private sealed record WholePlan(StudyTasks Tasks, List<AnalysisTasks[]> Analyses);
}
