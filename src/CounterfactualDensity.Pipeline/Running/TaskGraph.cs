using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Running;

/// <summary>
/// The state of each task. A task is handed out only when all that it needs is done, earliest in the plan first. A
/// whole run costs time linear in tasks and needs, but for the heap of those that are ready.
/// </summary>
internal sealed class TaskGraph
{
    private static readonly int Kinds = Enum.GetValues<TaskKind>().Length;

    private readonly List<TaskNode> _nodes = [];
    private readonly Dictionary<ContentKey, TaskNode> _producers = [];
    private readonly PriorityQueue<TaskNode, int> _ready = new();
    private readonly Dictionary<ContentKey, string> _failures = [];
    private readonly int[] _total = new int[Kinds];
    private readonly int[] _done = new int[Kinds];
    private readonly int[] _reused = new int[Kinds];
    private readonly int[] _failed = new int[Kinds];
    private int _open;

    public TaskGraph(IReadOnlyList<PlannedTask> tasks)
    {
        var sets = new Dictionary<object, NeedSet>(ReferenceEqualityComparer.Instance);
        foreach (var task in tasks)
        {
            if (!sets.TryGetValue(task.Needs, out var needs))
            {
                needs = new NeedSet { Missing = task.Needs.Count };
                sets[task.Needs] = needs;
                foreach (var key in task.Needs)
                {
                    var producer = ProducerOf(key)
                        ?? throw new InvalidOperationException(
                            $"The plan puts {task.Name} before a task that it needs."
                        );
                    (producer.NeededBy ??= []).Add(needs);
                }
            }

            var node = new TaskNode(task, _nodes.Count, needs);
            needs.Dependents.Add(node);
            _nodes.Add(node);
            _producers.Add(task.Key, node);
            foreach (var part in task.Parts)
                _producers.TryAdd(part, node);
            _total[(int)task.Kind]++;
            _open++;
            Offer(node);
        }
    }

    public IReadOnlyList<TaskNode> Nodes => _nodes;

    public IReadOnlyDictionary<ContentKey, string> Failures => _failures;

    /// <summary>Whether every task is done or has failed.</summary>
    public bool IsSettled => _open == 0;

    /// <summary>At least the number of tasks that can start now.</summary>
    public int ReadyBound => _ready.Count;

    /// <summary>The task that writes this artifact or part.</summary>
    public TaskNode? ProducerOf(ContentKey key) => _producers.TryGetValue(key, out var node) ? node : null;

    public TaskNode? PeekReady()
    {
        // A queued task may since have been found done, or have lost something that it needs.
        while (_ready.TryPeek(out var node, out _))
        {
            if (node is { State: TaskState.Pending, Needs.Missing: 0 })
                return node;
            _ready.Dequeue().IsQueued = false;
        }

        return null;
    }

    public void Take(TaskNode node)
    {
        Move(node, TaskState.Taken);
        node.WasTaken = true;
    }

    /// <summary>Puts back a task that was taken, or one that was done and has lost an artifact.</summary>
    public void Reopen(TaskNode node)
    {
        if (node.State is TaskState.Failed or TaskState.Pending)
            return;
        if (node.State == TaskState.Done)
        {
            foreach (var set in node.NeededBy ?? [])
                set.Missing++;
        }

        Move(node, TaskState.Pending);
        if (node.Needs.Failure is { } reason)
            Fail(node, reason);
        else
            Offer(node);
    }

    public void Complete(TaskNode node)
    {
        if (node.State is TaskState.Done or TaskState.Failed)
            return;
        Move(node, TaskState.Done);
        node.Repairs = false;
        foreach (var set in node.NeededBy ?? [])
        {
            set.Missing--;
            if (set.Missing == 0)
                set.Dependents.ForEach(Offer);
        }

        foreach (var waiting in node.Awaiting ?? [])
        {
            if (waiting.State == TaskState.Taken)
                Reopen(waiting);
        }

        node.Awaiting = null;
    }

    /// <summary>Fails the task and, for the same reason, every unfinished task that depends on it.</summary>
    public void Fail(TaskNode first, string reason)
    {
        var failing = new Stack<TaskNode>([first]);
        while (failing.TryPop(out var node))
        {
            if (node.State is TaskState.Done or TaskState.Failed)
                continue;
            Move(node, TaskState.Failed);
            _failures[node.Task.Key] = reason;
            node.Awaiting?.ForEach(failing.Push);
            foreach (var set in node.NeededBy ?? [])
            {
                if (set.Failure is null)
                    set.Dependents.ForEach(failing.Push);
                set.Failure ??= reason;
            }
        }
    }

    public RunProgress Progress()
    {
        var kinds = new List<KindProgress>(Kinds);
        for (var kind = 0; kind < Kinds; kind++)
        {
            if (_total[kind] > 0)
                kinds.Add(new KindProgress((TaskKind)kind, _done[kind], _failed[kind], _total[kind]));
        }

        return new RunProgress(kinds);
    }

    public TaskTally Tally(TaskKind kind, double seconds) =>
        new(kind, _done[(int)kind] - _reused[(int)kind], _reused[(int)kind], _failed[(int)kind], seconds);

    private void Offer(TaskNode node)
    {
        if (node is not { State: TaskState.Pending, IsQueued: false, Needs.Missing: 0 })
            return;
        node.IsQueued = true;
        _ready.Enqueue(node, node.Order);
    }

    private void Move(TaskNode node, TaskState state)
    {
        Count(node, -1);
        node.State = state;
        Count(node, 1);
    }

    private void Count(TaskNode node, int change)
    {
        var kind = (int)node.Task.Kind;
        if (node.State == TaskState.Done)
            _done[kind] += change;
        else if (node.State == TaskState.Failed)
            _failed[kind] += change;
        else
            _open += change;
        if (node is { State: TaskState.Done, WasTaken: false })
            _reused[kind] += change;
    }
}
