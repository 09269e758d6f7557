using System.Diagnostics;
using CounterfactualDensity.Data;
using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Running;

/// <summary>Runs tasks against a store, in either runner.</summary>
/// <param name="Data">Gives a local path to the run's data. Null where rows must never be read.</param>
internal sealed record TaskContext(
    ArtifactStore Artifacts,
    ValueCache Cache,
    Func<string>? Data,
    CancellationToken Cancellation
) : ITaskContext
{
    /// <summary>A deletion waits for any write that is quicker than this.</summary>
    public static readonly TimeSpan SlowWrite = TimeSpan.FromSeconds(2);

    public bool Repairs { get; init; }

    public int Threads { get; init; } = 1;

    /// <summary>The most that <see cref="Overlap"/> has under way.</summary>
    public int RequestsAtOnce { get; init; } = 1;

    /// <inheritdoc cref="LocalShare"/>
    public Func<int, (string Path, DataShare Share)?>? Shares { get; init; }

    /// <summary>Throws if the data changed while it was read. Null where it cannot change.</summary>
    public Action? ConfirmData { get; init; }

    /// <summary>Shared by all that runs in one process.</summary>
    public MemoryBudget Budget { get; init; } = MemoryBudget.OfProcess();

    /// <summary>Null outside a batch.</summary>
    private BatchValues? Batch { get; init; }

    public ArraySegment<byte> Read(ContentKey key)
    {
        Cancellation.ThrowIfCancellationRequested();
        return Artifacts.Read(key);
    }

    public ArraySegment<byte> Read(PlannedTask task)
    {
        if (task.Bundle is not { } bundle)
            return Read(task.Key);
        try
        {
            if (
                CachedBundle(bundle).TryGet(task.Key, out var content)
                || ReadBundle(bundle).TryGet(task.Key, out content)
            )
                return content;
        }
        catch (DamagedArtifactException)
        {
            // Reported below under the member's key, which names a task to run again.
        }

        throw new DamagedArtifactException(task.Key, "missing from its bundle");
    }

    /// <summary>The bundle as it is now. A cached one may lack members that were added since.</summary>
    public Bundle ReadBundle(ContentKey key)
    {
        Cache.Forget<Bundle>(key);
        return CachedBundle(key);
    }

    public void Write(ContentKey key, ReadOnlyMemory<byte> content) =>
        WhileLive(key, () => Artifacts.Write(key, content.Span, Repairs));

    public T Cached<T>(ContentKey key, Func<(T Value, long Bytes)> load)
        where T : class => Cache.Get(key, load);

    public T Shared<T>(ContentKey key, Func<T> load)
        where T : class => Batch is null ? load() : Batch.Get(key, load);

    public string LocalData() =>
        Data?.Invoke() ?? throw new InvalidOperationException("Only a task may read the data.");

    public (string Path, DataShare Share)? LocalShare(int index) => Shares?.Invoke(index);

    public void Delete(ContentKey key)
    {
        Cancellation.ThrowIfCancellationRequested();
        Artifacts.Delete(key);
    }

    public void Overlap(int count, Action<int> request) =>
        Jobs.Each(count, RequestsAtOnce, (_, index) => request(index));

    /// <summary>
    /// Computes a batch in order, and stores each artifact after its parts. It stops at a task that cannot use the
    /// store. Only cancellation is thrown.
    /// </summary>
    /// <param name="observe">Stands around each attempt.</param>
    public List<TaskOutcome> Execute(
        IReadOnlyList<PlannedTask> tasks,
        Func<PlannedTask, Func<TaskOutcome>, TaskOutcome>? observe = null
    )
    {
        var need = tasks.Max(task => task.Memory?.Bytes) ?? 0;
        var context = this with { Batch = new BatchValues() };
        return Budget.Within(
            need,
            () => context.ExecuteBatch(tasks, observe ?? ((_, attempt) => attempt())),
            Cancellation
        );
    }

    private List<TaskOutcome> ExecuteBatch(
        IReadOnlyList<PlannedTask> tasks,
        Func<PlannedTask, Func<TaskOutcome>, TaskOutcome> observe
    )
    {
        var outcomes = new List<TaskOutcome>(tasks.Count);
        foreach (var neighbours in tasks.GroupBy(task => task.Bundle))
        {
            outcomes.AddRange(ExecuteBundle(neighbours, observe));
            if (outcomes.Exists(outcome => outcome.Verdict == TaskVerdict.Unavailable))
                break;
        }

        return outcomes;
    }

    private List<TaskOutcome> ExecuteBundle(
        IGrouping<ContentKey?, PlannedTask> tasks,
        Func<PlannedTask, Func<TaskOutcome>, TaskOutcome> observe
    )
    {
        var outcomes = new List<TaskOutcome>();
        var bundled = new Dictionary<ContentKey, ArraySegment<byte>>();
        foreach (var task in tasks)
        {
            outcomes.Add(observe(task, () => Attempt(task, bundled)));
            if (outcomes[^1].Verdict == TaskVerdict.Unavailable)
                break;
        }

        try
        {
            if (bundled.Count > 0 && tasks.Key is { } bundle)
                WhileLive(bundle, () => Artifacts.AddToBundle(bundle, bundled));
            return outcomes;
        }
        catch (Exception error)
        {
            Cancellation.ThrowIfCancellationRequested();
            return outcomes.ConvertAll(outcome =>
                outcome.Verdict == TaskVerdict.Done ? TaskFaults.OutcomeOf(outcome.Key, error) : outcome
            );
        }
    }

    /// <summary>
    /// A run that has ended stores no more, since its data may be deleted next. A write that a busy store held up until
    /// after the end may have landed after that deletion, and is taken back.
    /// </summary>
    private void WhileLive(ContentKey key, Action write)
    {
        Cancellation.ThrowIfCancellationRequested();
        var started = Stopwatch.GetTimestamp();
        write();
        if (!Cancellation.IsCancellationRequested || Stopwatch.GetElapsedTime(started) < SlowWrite)
            return;
        Artifacts.Delete(key);
        Cancellation.ThrowIfCancellationRequested();
    }

    private Bundle CachedBundle(ContentKey key) => Cache.Get(key, () =>
        {
            var bundle = new Bundle(Read(key));
            return (bundle, bundle.Bytes);
        });

    private TaskOutcome Attempt(PlannedTask task, Dictionary<ContentKey, ArraySegment<byte>> bundled)
    {
        Cancellation.ThrowIfCancellationRequested();
        var started = Stopwatch.GetTimestamp();
        try
        {
            var content = task.Compute(this);
            // Prepare's key holds the data's hash, so what it made of changed data must never be stored.
            if (task.Kind == TaskKind.Prepare)
                ConfirmData?.Invoke();
            if (task.Bundle is null)
                Write(task.Key, content);
            else
                bundled[task.Key] = content;
            return new TaskOutcome(task.Key, TaskVerdict.Done)
            {
                Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds,
            };
        }
        catch (Exception error)
        {
            Cancellation.ThrowIfCancellationRequested();
            var outcome = TaskFaults.OutcomeOf(task.Key, error);
            return outcome.Verdict == TaskVerdict.OutOfMemory && task.Memory is { } need
                ? outcome with
                {
                    Reason = $"{outcome.Reason} (it needs {need})",
                }
                : outcome;
        }
    }
}
