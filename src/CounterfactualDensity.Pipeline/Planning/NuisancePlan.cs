using CounterfactualDensity.Learners;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Planning;

/// <summary>
/// One outcome's model in one fold. In a large study, the part that needs no propensity is a task of its own, which
/// runs beside the propensity's. A time to an event needs none at all.
/// </summary>
internal sealed class NuisancePlan
{
    private readonly SampleSplit _split;
    private readonly int _fold;
    private readonly PreparedOutcome _outcome;
    private readonly bool _isPropensityKnown;

    public NuisancePlan(StudyDesign design, SampleSplit split, int fold, PreparedOutcome outcome)
    {
        _split = split;
        _fold = fold;
        _outcome = outcome;
        _isPropensityKnown = design.Settings.Known is not null;

        var name = $"{outcome.Name}, {split.Name}, fold {fold + 1}";
        var propensity = split.Propensities[fold];
        var gridKey = ContentKey.OfBytes(Binary.Encode(writer => PreparedItems.WriteGrid(writer, outcome.Grid!)));
        var key = Algorithm.Key(TaskKind.Nuisance, propensity.Key, outcome.Values!.Key, gridKey);
        var isEvent = outcome.Grid!.Timeline is not null;
        if (design.SplitsFits && !isEvent)
        {
            Start = new PlannedTask(
                ContentKey.Of(key, "start"),
                TaskKind.Nuisance,
                $"nuisance, {name}, prognosis",
                [design.PrepareKey],
                context => Binary.Encode(Stages(context).Start(_isPropensityKnown).Write)
            );
        }

        List<ContentKey> needs = [design.PrepareKey, .. isEvent ? [] : propensity.Needs];
        if (Start is not null)
            needs.Add(Start.Key);
        Model = new PlannedTask(key, TaskKind.Nuisance, $"nuisance, {name}", needs, context =>
            Binary.Encode((isEvent ? Stages(context).OfEvent() : Finish(context)).Write)
        );
    }

    /// <summary>Null unless the fit is split.</summary>
    public PlannedTask? Start { get; }

    /// <summary>It writes the <see cref="OutcomeModel"/>.</summary>
    public PlannedTask Model { get; }

    private OutcomeFit Stages(ITaskContext context)
    {
        var training = _split.Training(context, _fold);
        var y = training.Column<double>(_outcome.Values!);
        return _split.Steps(_fold).OutcomeStages(training.RowSet(), y, _outcome.Grid!);
    }

    private OutcomeModel Finish(ITaskContext context)
    {
        var stages = Stages(context);
        var start = Start is null ? stages.Start(_isPropensityKnown) : context.Read(Start.Key, OutcomeStart.Read);
        return stages.Finish(start, _split.ReadTreatmentModel(context, _fold));
    }
}
