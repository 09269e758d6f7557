using CounterfactualDensity.Influence;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Planning;

/// <summary>One outcome in one fold: its nuisance task, and the scoring of its held-out rows.</summary>
internal sealed class FoldPlan
{
    private readonly StudyDesign _design;
    private readonly SampleSplit _split;
    private readonly int _fold;
    private readonly StoredColumn _values;
    private readonly OutcomeGrid _grid;
    private readonly SensitivityModel? _sensitivity;

    public FoldPlan(
        StudyDesign design,
        SampleSplit split,
        int fold,
        PreparedOutcome outcome,
        SensitivityModel? sensitivity
    )
    {
        _design = design;
        _split = split;
        _fold = fold;
        _values = outcome.Values!;
        _grid = outcome.Grid!;
        _sensitivity = sensitivity;
        Name = $"{outcome.Name}, {split.Name}, fold {fold + 1}";
        Fits = new NuisancePlan(design, split, fold, outcome);
        ScoringNeeds = [design.PrepareKey, .. split.Propensities[fold].Needs, Nuisance.Key];
        ScoresKey = Algorithm.Key(
            TaskKind.Sums,
            Nuisance.Key,
            design.Study.Propensity.Clip,
            design.Study.Propensity.ScaleClip,
            design.Population.Kind,
            design.Population.Arm,
            sensitivity is null ? null : KeyOf(sensitivity)
        );
    }

    public string Name { get; }

    public NuisancePlan Fits { get; }

    public PlannedTask Nuisance => Fits.Model;

    /// <summary>The tasks that must be done before the fold's rows are scored.</summary>
    public IReadOnlyList<ContentKey> ScoringNeeds { get; }

    /// <summary>Stands for all that the rows' scores depend on.</summary>
    public ContentKey ScoresKey { get; }

    /// <summary>The sums of each subgroup, added over these shards in order.</summary>
    /// <param name="isOnlyPass">Whether no other task will score the fold, so that its model needs no cache.</param>
    public SubgroupSums[] AddUp(ITaskContext context, int[] shards, IReadOnlyList<Subgroup> subgroups, bool isOnlyPass)
    {
        var models = new Nuisances(
            _split.ReadTreatmentModel(context, _fold),
            isOnlyPass
                ? context.Read(Nuisance.Key, OutcomeModel.Read)
                : context.ReadCached(Nuisance.Key, OutcomeModel.Read, model => model.TableBytes)
        );
        var totals = AddUp(context, shards[0], subgroups, models);
        foreach (var shard in shards.Skip(1))
            totals = [.. totals.Zip(AddUp(context, shard, subgroups, models), SubgroupSums.Plus)];
        return totals;
    }

    private static ContentKey KeyOf(SensitivityModel sensitivity) =>
        ContentKey.OfBytes(Binary.Encode(writer => writer.WriteMatrix([sensitivity.Odds, .. sensitivity.Events])));

    private SubgroupSums[] AddUp(ITaskContext context, int shard, IReadOnlyList<Subgroup> subgroups, Nuisances models)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        var rows = RowReader.HeldOut(context, _design.Data, _split.Folds, _fold, shard);
        var members = subgroups.Select(subgroup =>
            subgroup.Partition is null
                ? [.. Enumerable.Range(0, rows.Count)]
                : Gather.Where(rows.Column<byte>(subgroup.Partition.Codes), subgroup.Code)
        );
        return _split
            .Steps(_fold)
            .AddUp(rows.RowSet(), rows.Column<double>(_values), _grid, models, [.. members], _sensitivity);
    }
}
