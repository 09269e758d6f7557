using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;
using CounterfactualDensity.Sensitivity;

namespace CounterfactualDensity.Pipeline.Planning;

/// <summary>
/// One division of rows into folds (a repeat, or a half for nested selection), with each fold's propensity task.
/// </summary>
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

    public FoldSteps Steps(int fold) => new(_design.Settings, SplitSeed.OfFold(_seed, fold));

    public RowReader Training(ITaskContext context, int fold) => RowReader.Training(context, _design.Data, Folds, fold);

    public TreatmentModel ReadTreatmentModel(ITaskContext context, int fold) =>
        context.ReadCached(Propensities[fold].Key, TreatmentModel.Read);

    /// <summary>It reads the first fold's treatment model, and fits nothing.</summary>
    public PlannedTask PlanYardstick() =>
        new(
            Algorithm.Key(TaskKind.Sums, "yardstick", Propensities[0].Key),
            TaskKind.Sums,
            "sums, yardstick",
            [_design.PrepareKey, Propensities[0].Key],
            context =>
            {
                var strongest = CovariateOdds.Strongest(ReadTreatmentModel(context, 0), Training(context, 0).RowSet());
                return Binary.Encode(writer => writer.WriteEach(strongest, found => found.Write(writer)));
            }
        );

    private PlannedTask PlanPropensity(int fold)
    {
        var data = _design.Data;
        var steps = Steps(fold);
        var settings = steps.Settings;
        var key = Algorithm.Key(
            TaskKind.Propensity,
            data.Arm.Key,
            data.Weight?.Key,
            data.Cluster?.Key,
            ContentKey.Of(data.Covariates.Select(covariate => (object)covariate.Codes.Key)),
            Folds.Key,
            fold,
            settings.Learner.Kind,
            settings.Learner.Engine,
            steps.Seed,
            settings.Known is null ? null : ContentKey.Of(settings.Known.Cast<object>())
        );
        return new PlannedTask(
            key,
            TaskKind.Propensity,
            $"propensity, {Name}, fold {fold + 1}",
            [_design.PrepareKey],
            context => Binary.Encode(steps.FitTreatment(Training(context, fold).RowSet()).Write)
        );
    }
}
