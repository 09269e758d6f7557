using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Planning;

/// <summary>
/// One fold's treatment model, which all outcomes share. It is one task, or one for each of several arms.
/// </summary>
internal sealed class PropensityPlan
{
    private readonly bool _isByArm;

    public PropensityPlan(StudyDesign design, SampleSplit split, int fold)
    {
        var data = design.Data;
        var steps = split.Steps(fold);
        var settings = steps.Settings;
        Key = Algorithm.Key(
            TaskKind.Propensity,
            data.Arm.Key,
            data.Weight?.Key,
            data.Cluster?.Key,
            ContentKey.Of(data.Covariates.Select(covariate => (object)covariate.Key)),
            split.Folds.Key,
            fold,
            settings.Learner.Kind,
            settings.Learner.Engine,
            steps.Seed,
            settings.Known is null ? null : ContentKey.Of(settings.Known.Cast<object>())
        );

        var name = $"propensity, {split.Name}, fold {fold + 1}";
        _isByArm = design.SplitsFits && data.Arms.Length > 2 && settings.Known is null;
        Tasks = _isByArm ? [.. Enumerable.Range(0, data.Arms.Length).Select(OfArm)] : [Whole()];

        PlannedTask Whole() =>
            new(Key, TaskKind.Propensity, name, [design.PrepareKey], context =>
                Binary.Encode(steps.FitTreatment(split.Training(context, fold).RowSet()).Write)
            );

        PlannedTask OfArm(int arm) =>
            new(ContentKey.Of(Key, arm), TaskKind.Propensity, $"{name}, arm {arm + 1}", [design.PrepareKey], context =>
                Binary.Encode(steps.FitArm(split.Training(context, fold).RowSet(), arm).Write)
            );
    }

    /// <summary>It stands for the model in the keys of what is computed from it, however that is split.</summary>
    public ContentKey Key { get; }

    public PlannedTask[] Tasks { get; }

    /// <summary>What a task needs before it can <see cref="Read"/>.</summary>
    public IEnumerable<ContentKey> Needs => Tasks.Select(task => task.Key);

    public TreatmentModel Read(ITaskContext context) =>
        _isByArm
            ? TreatmentModel.OfArms([.. Needs.Select(key => context.ReadCached(key, ProbabilityModel.Read))])
            : context.ReadCached(Key, TreatmentModel.Read);
}
