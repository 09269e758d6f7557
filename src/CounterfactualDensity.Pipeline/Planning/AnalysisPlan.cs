using CounterfactualDensity.Influence;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Planning;

/// <summary>One outcome in one subgroup, and the sums that its tasks start from.</summary>
/// <param name="index">The subgroup's place in the design.</param>
/// <param name="batch">Null if no arm can be estimated, so that it has no tasks.</param>
internal sealed class AnalysisPlan(OutcomePlan outcome, int index, int[] arms, AnalysisBatch? batch)
{
    public OutcomePlan Outcome => outcome;

    public StudyDesign Design => Outcome.Design;

    public Subgroup Subgroup => Design.Subgroups[index];

    public string Name => $"{Outcome.Outcome.Name}, subgroup {index + 1}";

    /// <summary>The arms with enough observed rows to be estimated.</summary>
    public int[] Arms => arms;

    /// <summary>The arms that can be compared with the reference.</summary>
    public IEnumerable<int> Contrasts =>
        Arms.Contains(Design.Reference) ? Arms.Where(arm => arm != Design.Reference) : [];

    /// <summary>Stands for its sums, however they are divided and stored. The halves are not in it.</summary>
    private ContentKey SumsKey { get; } =
        ContentKey.Of(
            outcome.ScoresKey,
            outcome.Design.Subgroups[index].Partition?.Codes.Key,
            outcome.Design.Subgroups[index].Code
        );

    private int PlaceInBatch => Array.IndexOf(batch!.Subgroups, Subgroup);

    /// <summary>
    /// A task that starts from the sums. Its artifact is empty if trimming leaves an arm too few outcomes, which is not
    /// known until the rows are scored.
    /// </summary>
    /// <param name="inputs">What it depends on beside the sums and the outcome's facts.</param>
    public PlannedTask Task(TaskKind kind, string name, object?[] inputs, Func<AnalysisSums, byte[]> compute)
    {
        // Tasks with one key are one task, so they must rest in one place.
        var bundle = batch!.Bundles[PlaceInBatch];
        return new PlannedTask(
            Algorithm.Key(kind, [bundle, SumsKey, .. inputs]),
            kind,
            name,
            Outcome.Sums!.Needs,
            Compute
        )
        {
            Bundle = bundle,
            Batch = batch.Key,
            SharesPass = !Outcome.Sums.Layout.IsStored,
            Memory = Outcome.Sums.Layout.NeedOfAnalysis(batch.Subgroups.Length),
        };

        byte[] Compute(ITaskContext context)
        {
            var sums = Sums(context);
            return IsPopulated(sums) ? compute(sums) : [];
        }
    }

    private bool IsPopulated(AnalysisSums sums) =>
        sums.Fit.Moments.Totals.All(total => Arms.All(arm => total.ObservedRows(arm) >= Design.SmallestCell));

    private AnalysisSums Sums(ITaskContext context)
    {
        var source = Outcome.Sums!;
        var key = ContentKey.Of(SumsKey, Outcome.HalvesKey);
        if (!source.Layout.IsStored)
            return context.Shared(key, () => Pool(Scored(context)));

        // Threads may share out its tasks.
        return context.Cached(key, () => (Pool(source.Read(context, Subgroup)), source.Layout.PooledBytes));
    }

    private SplitSums[] Scored(ITaskContext context) =>
        context.Shared(batch!.Key, () => Outcome.Sums!.Score(context, batch.Subgroups))[PlaceInBatch];

    private AnalysisSums Pool(SplitSums[] splits) =>
        AnalysisSums.Pool(Outcome.Outcome.Grid!, splits[..Design.Study.Repeats], splits[Design.Study.Repeats..]);
}
