using System.Runtime.ExceptionServices;
using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Running;

/// <summary>
/// Decides what a run does next: what the plan needs, less what the store has. Resuming, reanalysis and repair are all
/// this. One thread at a time may call it, and a call that the store interrupts may be repeated.
/// </summary>
internal sealed class Reconciler(IRunPlan plan, RunRequest request, TaskContext context, RunLease lease)
{
    private const int MostRepairs = 5;
    private const int MostStaleDamageReports = 25;

    private readonly double[] _seconds = new double[Enum.GetValues<TaskKind>().Length];
    private readonly Dictionary<string, int> _setbacks = [];
    private TaskGraph _graph = new([]);
    private bool _isExpanded;

    /// <summary>
    /// Raised with an artifact that was found missing or damaged, and a task that will run again for it.
    /// </summary>
    public event Action<PlannedTask, ContentKey>? Repairing;

    /// <summary>Raised with every artifact that the whole plan writes, before any is computed from prepare's.</summary>
    public event Action<IReadOnlyList<ContentKey>>? Planned;

    public static string ProductVersion => typeof(Reconciler).Assembly.GetName().Version!.ToString(3);

    /// <summary>Whether no task is left to run or to wait for, so that it is time to <see cref="Advance"/>.</summary>
    public bool IsSettled => _graph.IsSettled;

    public bool HasReady => _graph.PeekReady() is not null;

    public RunProgress Progress => _graph.Progress();

    /// <summary>One for each kind of task that is planned so far.</summary>
    public IReadOnlyList<TaskTally> Tallies =>
        [.. Progress.Kinds.Select(kind => _graph.Tally(kind.Kind, _seconds[(int)kind.Kind]))];

    public IReadOnlyDictionary<ContentKey, string> Failures => _graph.Failures;

    /// <summary>
    /// Takes the steps between tasks: prepare, then the rest of the plan, then the results. Null means that there are
    /// tasks to run.
    /// </summary>
    /// <exception cref="InputException">The study does not fit the data.</exception>
    /// <exception cref="RunFailedException">Prepare failed, or the store keeps damaging an artifact.</exception>
    public RunOutcome? Advance(int threads, DateTimeOffset started)
    {
        while (IsSettled)
        {
            try
            {
                if (_graph.Nodes.Count == 0)
                    Survey(FirstTasks(), holdsAll: true);
                else if (Failures.TryGetValue(plan.Prepare.Key, out var reason))
                    throw new RunFailedException(reason);
                else if (!_isExpanded)
                    Survey(plan.Expand(context), holdsAll: false);
                else
                    return Aggregate(threads, started);
            }
            catch (Exception error) when (error is AggregateException or DamagedArtifactException)
            {
                var cause = TaskFaults.Unwrapped(error);
                if (cause is not DamagedArtifactException damage)
                    ExceptionDispatchInfo.Throw(cause);
                else
                    RepairForResults(damage);
            }
        }

        return null;
    }

    /// <summary>
    /// The earliest tasks that can start, or null. Cheap ones come in batches that leave work for the other slots.
    /// </summary>
    /// <param name="fewest">The size of batch that is worth the cost of handing it out.</param>
    /// <param name="goesAlone">Tasks that must not share a batch.</param>
    public TaskBatch? Take(int slots, int fewest = 1, Predicate<PlannedTask>? goesAlone = null)
    {
        if (_graph.PeekReady() is not { } first)
            return null;
        var size =
            !Shares(first) ? 1
            : first.Task.SharesPass ? int.MaxValue
            : Math.Clamp(_graph.ReadyBound / (2 * slots), fewest, TaskBatch.Largest);
        var tasks = new List<PlannedTask>();
        for (
            var node = first;
            node is not null && tasks.Count < size && (node == first || Joins(node));
            node = _graph.PeekReady()
        )
        {
            _graph.Take(node);
            tasks.Add(node.Task);
        }

        return new TaskBatch(tasks, first.Repairs);

        bool Shares(TaskNode node) =>
            TaskBatch.IsCheap(node.Task.Kind) && !node.Repairs && goesAlone?.Invoke(node.Task) != true;
        bool Joins(TaskNode node) => Shares(node) && node.Task.Batch == first.Task.Batch;
    }

    /// <summary>The task with this key, unless it is done, has failed or is none of this run's.</summary>
    public PlannedTask? Unfinished(ContentKey key) =>
        _graph.ProducerOf(key) is { State: TaskState.Pending or TaskState.Taken } node && node.Task.Key == key
            ? node.Task
            : null;

    /// <summary>Hands a task out again.</summary>
    public void Return(ContentKey key)
    {
        if (_graph.ProducerOf(key) is { State: TaskState.Taken } node)
            _graph.Reopen(node);
    }

    /// <summary>Takes an outcome as final; retries are the caller's. One that comes twice or late is ignored.</summary>
    /// <exception cref="InputException">Prepare found the study or the data at fault.</exception>
    public void Record(TaskOutcome outcome)
    {
        if (Unfinished(outcome.Key) is not { } task)
            return;
        var node = _graph.ProducerOf(task.Key)!;
        switch (outcome)
        {
            case { Verdict: TaskVerdict.Done }:
                _seconds[(int)task.Kind] += outcome.Seconds;
                node.WasTaken = true;
                _graph.Complete(node);
                break;
            case { Verdict: TaskVerdict.BadInput } when task.Kind == TaskKind.Prepare:
                var fault = outcome.Reason ?? "The study does not fit the data.";
                _graph.Fail(node, fault);
                throw new InputException(fault);
            case { Damaged: { } damaged } when _graph.ProducerOf(damaged) is { } producer && producer != node:
                AwaitRepair(node, producer, damaged);
                break;
            default:
                _graph.Fail(node, $"{task.Name} failed: {outcome.Reason}");
                break;
        }
    }

    private IReadOnlyList<PlannedTask> FirstTasks() =>
        plan.Reading.Count == 0 || context.Artifacts.Exists(plan.Prepare.Key)
            ? [plan.Prepare]
            : [.. plan.Reading, plan.Prepare with { Needs = [.. plan.Reading.Select(task => task.Key)] }];

    private void Survey(IReadOnlyList<PlannedTask> tasks, bool holdsAll)
    {
        var survey = new StoreSurvey(tasks);
        lease.Hold(holdsAll ? null : survey.Keys);
        if (!holdsAll)
            Planned?.Invoke(survey.Keys);
        var graph = new TaskGraph(tasks);
        graph.Nodes[0].WasTaken = _graph.ProducerOf(plan.Prepare.Key) is { WasTaken: true };
        var found = survey.Look(context, (task, bundle) => Repairing?.Invoke(task, bundle));
        foreach (var node in graph.Nodes)
        {
            if (found[node.Order] == Stored.Whole)
                graph.Complete(node);
            else
                node.Repairs = found[node.Order] == Stored.WithoutParts;
        }

        _graph = graph;
        _isExpanded = !holdsAll;
    }

    private RunOutcome Aggregate(int threads, DateTimeOffset started)
    {
        var results = plan.Aggregate(context, Failures, threads);
        var data = plan.DescribeData(context);
        TaskTally[] tallies =
        [
            .. Enumerable.Range(0, _seconds.Length).Select(kind => _graph.Tally((TaskKind)kind, _seconds[kind])),
        ];
        return new RunOutcome(
            results,
            new RunRecord(
                ProductVersion,
                request,
                data,
                started,
                (DateTimeOffset.UtcNow - started).TotalSeconds,
                tallies
            )
        );
    }

    private void AwaitRepair(TaskNode reader, TaskNode producer, ContentKey damaged)
    {
        if (producer.State == TaskState.Done)
        {
            // The reader deleted what it found damaged, so an artifact that exists has been repaired since.
            if (context.Artifacts.Exists(damaged) && Setbacks($"read {reader.Task.Key}") <= MostStaleDamageReports)
            {
                _graph.Reopen(reader);
                return;
            }

            Repair(producer, damaged);
        }

        if (Failures.TryGetValue(producer.Task.Key, out var reason))
            _graph.Fail(reader, reason);
        else
            (producer.Awaiting ??= []).Add(reader);
    }

    private void RepairForResults(DamagedArtifactException damage)
    {
        var producer = _isExpanded ? _graph.ProducerOf(damage.Key) : _graph.ProducerOf(plan.Prepare.Key);
        if (producer is not { State: TaskState.Done })
            throw new RunFailedException(damage.Message);
        Repair(producer, damage.Key);
        // Damage seldom comes alone, and finding it one aggregation at a time would take quadratic time.
        if (Setbacks("results") % 2 == 1)
            return;
        foreach (var node in _graph.Nodes.Where(node => node is { State: TaskState.Done, Task.Kind: >= TaskKind.Sums }))
        {
            try
            {
                context.Read(node.Task);
            }
            catch (DamagedArtifactException further)
            {
                Repair(node, further.Key);
            }
        }
    }

    private void Repair(TaskNode producer, ContentKey damaged)
    {
        _graph.Reopen(producer);
        producer.Repairs = producer.Task.Bundle is null;
        Repairing?.Invoke(producer.Task, damaged);
        if (Setbacks($"repair {damaged}") > MostRepairs)
        {
            _graph.Fail(
                producer,
                $"{producer.Task.Name} failed: its artifact {damaged} was found "
                    + $"damaged after each of {MostRepairs} repairs. Check the store."
            );
        }
    }

    private int Setbacks(string what) => _setbacks[what] = _setbacks.GetValueOrDefault(what) + 1;
}
