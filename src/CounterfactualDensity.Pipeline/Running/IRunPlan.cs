using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Running;

/// <summary>The work of one run. The rest of the graph is known once prepare is done.</summary>
internal interface IRunPlan
{
    /// <summary>The first task, without its parts, which only its artifact names.</summary>
    PlannedTask Prepare { get; }

    /// <summary>Tasks that do some of prepare's work before it, each after all that it needs.</summary>
    IReadOnlyList<PlannedTask> Reading => [];

    /// <summary>
    /// Every task, each key once and after all that it needs. Prepare comes first, now with its parts. It reads
    /// prepare's artifact and no rows.
    /// </summary>
    /// <exception cref="Data.InputException">The study does not fit the data.</exception>
    IReadOnlyList<PlannedTask> Expand(ITaskContext context);

    /// <summary>Pools the artifacts into results. It reads no rows.</summary>
    /// <param name="failures">The reason for each task that failed, or that needs one that failed.</param>
    /// <param name="threads">How many analyses to pool at once. The results do not depend on it.</param>
    StudyResults Aggregate(ITaskContext context, IReadOnlyDictionary<ContentKey, string> failures, int threads);

    /// <summary>How the data file was read, from prepare's artifact.</summary>
    DataRecord DescribeData(ITaskContext context);
}
