using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Running;

internal enum TaskState
{
    Pending,
    Taken,
    Done,
    Failed,
}

/// <summary>A task's place in a <see cref="TaskGraph"/>.</summary>
internal sealed class TaskNode(PlannedTask task, int order, NeedSet needs)
{
    public PlannedTask Task => task;

    public int Order => order;

    public NeedSet Needs => needs;

    /// <summary>The sets that this task belongs to; null for a task that nothing needs, as most are.</summary>
    public List<NeedSet>? NeededBy { get; set; }

    /// <summary>Tasks that found one of this task's artifacts damaged, and wait for its repair.</summary>
    public List<TaskNode>? Awaiting { get; set; }

    public TaskState State { get; set; }

    public bool IsQueued { get; set; }

    /// <summary>Whether this run has taken it, so that finding it done is no reuse.</summary>
    public bool WasTaken { get; set; }

    public bool Repairs { get; set; }
}

/// <summary>
/// One list of needs with the tasks that share it, so that m tasks that need the same n cost m + n, not m n.
/// </summary>
internal sealed class NeedSet
{
    public int Missing { get; set; }

    /// <summary>Why one of the needs failed, if one did.</summary>
    public string? Failure { get; set; }

    public List<TaskNode> Dependents { get; } = [];
}
