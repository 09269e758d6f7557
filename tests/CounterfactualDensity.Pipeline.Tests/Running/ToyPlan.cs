using System.Collections.Concurrent;
using CounterfactualDensity.Data;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.StudyFiles;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Tests.Running;

/// <summary>
/// Prepare copies the data's first byte to a column. Each group has a sums task that reads it, and cheap tasks in a
/// bundle that read the sums.
/// </summary>
internal sealed class ToyPlan : IRunPlan
{
    public static readonly ContentKey Column = ContentKey.Of("column");

    private readonly List<PlannedTask> _tasks = [];

    public ToyPlan(int groups, int cheapPerGroup, bool sharesPass = false)
    {
        Prepare = Planned("prepare", TaskKind.Prepare, [], context =>
        {
            context.Write(Column, File.ReadAllBytes(context.LocalData()).AsMemory(0, 1));
            return 0;
        });
        _tasks.Add(Prepare with { Parts = [Column] });
        foreach (var group in Enumerable.Range(0, groups))
        {
            var sums = Planned($"sums {group}", TaskKind.Sums, [Prepare.Key], context =>
                context.Read(Column)[0] + group
            );
            _tasks.Add(sums);
            _tasks.AddRange(
                Enumerable
                    .Range(0, cheapPerGroup)
                    .Select(index =>
                        Planned($"cheap {group}.{index}", TaskKind.Candidate, [sums.Key], context =>
                            context.Read(sums.Key)[0] + index
                        ) with
                        {
                            Bundle = ContentKey.Of($"bundle {group}"),
                            SharesPass = sharesPass,
                        }
                    )
            );
        }
    }

    public static RunRequest Request { get; } =
        new(
            StudyFile.Parse("{data: d, treatment: a, outcomes: [y], covariates: [x]}", "study"),
            "hash",
            BoostingEngine.FastTree
        );

    public PlannedTask Prepare { get; }

    /// <summary>The name of each task that was computed, as often as it was.</summary>
    public ConcurrentQueue<string> Computed { get; } = new();

    /// <summary>Called with a task's name once it has done its work, before its artifact is stored.</summary>
    public Action<string>? After { get; init; }

    /// <summary>What the aggregation read of each cheap task: its value, or why it failed.</summary>
    public string[] Values { get; private set; } = [];

    public RunOutcome Run(HashedData data, IStore store, int threads = 2, Action<string>? log = null) =>
        LocalRunner.Run(this, Request, data, store, threads, null, CancellationToken.None, log);

    public IReadOnlyList<PlannedTask> Expand(ITaskContext context)
    {
        context.Read(Prepare.Key);
        return _tasks;
    }

    public StudyResults Aggregate(ITaskContext context, IReadOnlyDictionary<ContentKey, string> failures, int threads)
    {
        Values =
        [
            .. _tasks
                .Where(task => task.Bundle is not null)
                .Select(task => failures.GetValueOrDefault(task.Key) ?? $"{context.Read(task)[0]}"),
        ];
        return new("toy", 0.95, "a", [], "", 0, [], [], []);
    }

    public DataRecord DescribeData(ITaskContext context) => new(new ReadOptions(), 0, []);

    private PlannedTask Planned(string name, TaskKind kind, ContentKey[] needs, Func<ITaskContext, int> compute) =>
        new(ContentKey.Of(name), kind, name, needs, context =>
        {
            var value = compute(context);
            Computed.Enqueue(name);
            After?.Invoke(name);
            return [(byte)value];
        });
}
