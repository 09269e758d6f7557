using CounterfactualDensity.Data;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Aggregation;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Planning;

/// <summary>The one planner, for embedded runs and clusters alike.</summary>
/// <param name="shardRows">About how many rows a shard holds. Sums tasks are one for each fold and shard.</param>
internal sealed class StudyPlan(RunRequest request, int shardRows = StudyPlan.DefaultShardRows) : IRunPlan
{
    public const int DefaultShardRows = 125_000;

    private Graph? _graph;

    public PlannedTask Prepare { get; } = new PrepareTask(request, shardRows).Planned;

    public IReadOnlyList<PlannedTask> Expand(ITaskContext context) => GraphOf(context).Tasks;

    public StudyResults Aggregate(ITaskContext context, IReadOnlyDictionary<ContentKey, string> failures, int threads)
    {
        var graph = GraphOf(context);
        return StudyAggregation.Run(graph.Design, graph.Outcomes, new TaskResults(context, failures), threads);
    }

    public DataRecord DescribeData(ITaskContext context) => DesignOf(context).Data.Record;

    public Design DesignOf(ITaskContext context) => GraphOf(context).Design;

    // Counted before any is made, so that an absurd study is refused at once.
    private static void CheckTaskCount(Design design)
    {
        var study = design.Study;
        var data = design.Data;
        var folds = (long)(data.Repeats.Length + data.Halves.Length) * study.Folds;
        var perAnalysis = (long)data.Arms.Length * study.Models.Count + (data.Arms.Length - 1) * study.Distances.Count;
        var tasks =
            1 + folds + data.Outcomes.Length * (folds * (1 + data.Shards) + design.Subgroups.Length * perAnalysis);
        if (tasks > StudyLimits.Tasks)
        {
            throw new InputException(
                $"The study makes up to {tasks} tasks, and the limit is {StudyLimits.Tasks}. Split its outcomes or subgroups over several studies, or try fewer models."
            );
        }
    }

    private Graph GraphOf(ITaskContext context) => LazyInitializer.EnsureInitialized(ref _graph, () =>
        {
            var data = context.Read(Prepare.Key, PreparedDataFormat.Read);
            var design = new Design(request, Prepare.Key, data);
            CheckTaskCount(design);
            Split[] repeats =
            [
                .. data.Repeats.Select(
                    (folds, repeat) =>
                        new Split(design, $"repeat {repeat + 1}", SplitSeed.OfRepeat(request.Study.Seed, repeat), folds)
                ),
            ];
            Split[] halves =
            [
                .. data.Halves.Select(
                    (folds, half) =>
                        new Split(design, $"half {half + 1}", SplitSeed.OfHalf(request.Study.Seed, half), folds)
                ),
            ];
            OutcomePlan[] outcomes =
            [
                .. data.Outcomes.Select(
                    (outcome, index) => new OutcomePlan(design, repeats, halves, outcome, request.Study.Outcomes[index])
                ),
            ];
            var tasks = repeats
                .Concat(halves)
                .SelectMany(split => split.Propensities)
                .Concat(outcomes.SelectMany(outcome => outcome.Tasks()))
                .Prepend(
                    Prepare with
                    {
                        Parts = [.. data.StoredColumns().SelectMany(column => column.Shards).Distinct()],
                    }
                );
            // Two columns with the same values make the same tasks.
            return new Graph(design, outcomes, [.. tasks.DistinctBy(task => task.Key)]);
        });

    private sealed record Graph(Design Design, OutcomePlan[] Outcomes, PlannedTask[] Tasks);
}
