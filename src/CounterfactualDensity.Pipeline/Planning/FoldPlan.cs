using CounterfactualDensity.Influence;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Planning;

/// <summary>One outcome in one fold: its nuisance task, and a sums task for each row shard.</summary>
internal sealed class FoldPlan
{
    private readonly StudyDesign _design;
    private readonly SampleSplit _split;
    private readonly int _fold;
    private readonly StoredColumn _values;
    private readonly OutcomeGrid _grid;
    private readonly SensitivityModel? _sensitivity;
    private readonly ContentKey? _sensitivityKey;

    /// <param name="subgroups">Those that are large enough to need sums.</param>
    public FoldPlan(
        StudyDesign design,
        SampleSplit split,
        int fold,
        PreparedOutcome outcome,
        IReadOnlyList<Subgroup> subgroups,
        SensitivityModel? sensitivity
    )
    {
        _design = design;
        _split = split;
        _fold = fold;
        _values = outcome.Values!;
        _grid = outcome.Grid!;
        _sensitivity = sensitivity;
        _sensitivityKey = sensitivity is null ? null : KeyOf(sensitivity);
        var name = $"{outcome.Name}, {split.Name}, fold {fold + 1}";
        Fits = new NuisancePlan(design, split, fold, outcome);

        ContentKey[] needs = [design.PrepareKey, .. split.Propensities[fold].Needs, Nuisance.Key];
        Sums =
        [
            .. Enumerable
                .Range(0, design.Data.Shards)
                .Select(shard =>
                {
                    ContentKey[] parts = [.. subgroups.Select(subgroup => SumsKey(shard, subgroup))];
                    var key = Algorithm.Key(TaskKind.Sums, parts.Cast<object>());
                    return new PlannedTask(key, TaskKind.Sums, $"sums, {name}, shard {shard + 1}", needs, context =>
                        AddUp(context, shard, subgroups)
                    )
                    {
                        Parts = parts,
                    };
                }),
        ];
    }

    public NuisancePlan Fits { get; }

    public PlannedTask Nuisance => Fits.Model;

    /// <summary>By shard. Their results are their parts, one for each subgroup.</summary>
    public PlannedTask[] Sums { get; }

    /// <summary>The sums of one subgroup, added over the shards in order.</summary>
    public SubgroupSums ReadSums(ITaskContext context, Subgroup subgroup) =>
        SubgroupSums.Total(SumsKeys(subgroup).Select(key => context.Read(key, SubgroupSums.Read)));

    public IEnumerable<ContentKey> SumsKeys(Subgroup subgroup) =>
        Enumerable.Range(0, _design.Data.Shards).Select(shard => SumsKey(shard, subgroup));

    private static ContentKey KeyOf(SensitivityModel sensitivity) =>
        ContentKey.OfBytes(Binary.Encode(writer => writer.WriteMatrix([sensitivity.Odds, .. sensitivity.Events])));

    // It does not depend on the other subgroups, so adding one leaves all that was computed from the rest as it is.
    private ContentKey SumsKey(int shard, Subgroup subgroup) =>
        Algorithm.Key(
            TaskKind.Sums,
            Nuisance.Key,
            _design.Study.Propensity.Clip,
            _design.Study.Propensity.ScaleClip,
            _design.Population.Kind,
            _design.Population.Arm,
            _sensitivityKey,
            shard,
            subgroup.Partition?.Codes.Key,
            subgroup.Code
        );

    private byte[] AddUp(ITaskContext context, int shard, IReadOnlyList<Subgroup> subgroups)
    {
        var rows = RowReader.HeldOut(context, _design.Data, _split.Folds, _fold, shard);
        var members = subgroups.Select(subgroup =>
            subgroup.Partition is null
                ? [.. Enumerable.Range(0, rows.Count)]
                : Gather.Where(rows.Column<byte>(subgroup.Partition.Codes), subgroup.Code)
        );
        var models = new Nuisances(
            _split.ReadTreatmentModel(context, _fold),
            context.ReadCached(Nuisance.Key, OutcomeModel.Read, model => model.TableBytes)
        );
        var sums = _split
            .Steps(_fold)
            .AddUp(rows.RowSet(), rows.Column<double>(_values), _grid, models, [.. members], _sensitivity);
        foreach (var (subgroup, part) in subgroups.Zip(sums))
            context.Write(SumsKey(shard, subgroup), Binary.Encode(part.Write));
        return [];
    }
}
