using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Planning;

/// <summary>One division of rows into folds (a repeat, or a half for nested selection), with each fold's propensity task.</summary>
internal sealed class SampleSplit
{
    private readonly StudyDesign _design;
    private readonly ulong _seed;

    public SampleSplit(StudyDesign design, string name, ulong seed, StoredColumn folds)
    {
        _design = design;
        Name = name;
        _seed = seed;
        Folds = folds;
        Propensities = [.. Enumerable.Range(0, design.Study.Folds).Select(PlanPropensity)];
    }

    public string Name { get; }

    public StoredColumn Folds { get; }

    /// <summary>By fold. All outcomes share them.</summary>
    public PlannedTask[] Propensities { get; }

    public ulong Seed(int fold) => SplitSeed.OfFold(_seed, fold);

    public RowReader Training(ITaskContext context, int fold) => RowReader.Training(context, _design.Data, Folds, fold);

    public TreatmentModel ReadTreatmentModel(ITaskContext context, int fold) =>
        context.ReadCached(Propensities[fold].Key, TreatmentModel.Read);

    private PlannedTask PlanPropensity(int fold)
    {
        var data = _design.Data;
        var learner = _design.Learner;
        var seed = Seed(fold);
        var key = Algorithm.Key(
            TaskKind.Propensity,
            data.Arm.Key,
            data.Weight?.Key,
            data.Cluster?.Key,
            ContentKey.Of(data.Covariates.Select(covariate => (object)covariate.Codes.Key)),
            Folds.Key,
            fold,
            learner.Kind,
            learner.Engine,
            seed,
            _design.Known is null ? null : ContentKey.Of(_design.Known.Cast<object>())
        );
        return new PlannedTask(
            key,
            TaskKind.Propensity,
            $"propensity, {Name}, fold {fold + 1}",
            [_design.PrepareKey],
            context =>
                Binary.Encode(TreatmentModel.Fit(Training(context, fold).RowSet(), _design.Known, learner, seed).Write)
        );
    }
}
