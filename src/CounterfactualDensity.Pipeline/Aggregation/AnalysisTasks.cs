using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Distances;
using CounterfactualDensity.Effects;
using CounterfactualDensity.Models;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>The tasks that turn one analysis's sums into small results. None of them needs another.</summary>
internal sealed record AnalysisTasks(AnalysisPlan Plan)
{
    /// <summary>Writes an <see cref="AnalysisSummary"/>. Null if no arm can be estimated.</summary>
    public PlannedTask? Summary { get; private init; }

    /// <summary>Writes the <see cref="ChosenModels"/>. Null if there is no model to try.</summary>
    public PlannedTask? Candidates { get; private init; }

    /// <summary>By arm, in the order of the study's distances.</summary>
    public Dictionary<int, PlannedTask[]> Effects { get; private init; } = [];

    /// <summary>In the order of the outcome's analyses.</summary>
    public static AnalysisTasks[] Of(OutcomePlan outcome)
    {
        var study = outcome.Design.Study;
        var summaryKey = ResultKeys.OfSummarySettings(study, outcome.Spec);
        var candidateKey = ResultKeys.OfCandidateSettings(study, outcome.Spec);
        return Array.ConvertAll(outcome.Analyses, plan =>
            plan.Arms.Length == 0 ? new AnalysisTasks(plan) : Of(plan, summaryKey, candidateKey)
        );
    }

    public IEnumerable<PlannedTask> All() =>
        new[] { Summary, Candidates }.OfType<PlannedTask>().Concat(Effects.Values.SelectMany(tasks => tasks));

    private static AnalysisTasks Of(AnalysisPlan plan, ContentKey summaryKey, ContentKey candidateKey)
    {
        var study = plan.Design.Study;
        var grid = plan.Outcome.Outcome.Grid!;
        var models = ModelsFor(study, grid);
        var summary = plan.Task(TaskKind.Summary, $"summary, {plan.Name}", [summaryKey], sums =>
            Binary.Encode(AnalysisSummary.Of(plan, sums).Write)
        );
        if (!grid.HasDensity)
            return new AnalysisTasks(plan) { Summary = summary };

        object?[] inputs = [candidateKey, plan.Outcome.HalvesKey];
        var candidates = plan.Task(TaskKind.Candidate, $"candidates, {plan.Name}", inputs, sums =>
            Binary.Encode(ChosenModels.Of(plan, sums, models).Write)
        );
        return new AnalysisTasks(plan)
        {
            Summary = summary,
            Candidates = models.Length > 0 ? candidates : null,
            Effects = plan.Contrasts.ToDictionary(
                arm => arm,
                arm => study.Distances.Select(distance => PlanEffect(plan, arm, distance)).ToArray()
            ),
        };
    }

    // Times in whole years have a few cells. That is usual, so models that nobody asked for are not tried and failed.
    private static ModelSpec[] ModelsFor(Study study, OutcomeGrid grid) =>
        grid.Timeline is not null && study.Density == DensityKind.Adaptive
            ? [.. study.Models.Where(model => DensityFamily.ParameterCount(model) <= grid.Cells)]
            : [.. study.Models];

    private static PlannedTask PlanEffect(AnalysisPlan plan, int arm, Distance distance)
    {
        var study = plan.Design.Study;
        var reference = plan.Design.Reference;
        var seed = SplitSeed.OfEffects(study.Seed);
        object?[] inputs =
        [
            arm,
            reference,
            ContentKey.OfBytes(Binary.Encode(writer => writer.WriteDistance(distance))),
            study.Effects.Estimator,
            study.Effects.Conservative,
            study.Level,
            seed,
            plan.Design.SmallestCell,
        ];
        return plan.Task(TaskKind.Effect, $"effect {distance.Name}, {plan.Name}, arm {arm + 1}", inputs, sums =>
            Binary.Encode(DensityEffect.Fit(sums.Fit, arm, reference, distance, study.Effects, study.Level, seed).Write)
        );
    }
}
