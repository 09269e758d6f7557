using CounterfactualDensity.CrossFitting;
using CounterfactualDensity.Distances;
using CounterfactualDensity.Effects;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Influence;
using CounterfactualDensity.Models;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.Tasks;
using CounterfactualDensity.Selection;

namespace CounterfactualDensity.Pipeline.Planning;

/// <summary>The pooled sums of one analysis.</summary>
/// <param name="Halves">For nested selection; otherwise null.</param>
internal sealed record AnalysisSums(CrossFit Fit, CrossFit[]? Halves, DiagnosticSums Diagnostics)
{
    /// <inheritdoc cref="SubgroupFit.Bounds"/>
    public InfluenceSums[][] Bounds { get; init; } = [];
}

/// <summary>One outcome in one subgroup: the candidate and effect tasks that are computed from its sums.</summary>
internal sealed class AnalysisPlan
{
    private readonly ContentKey _sumsKey;
    private readonly ContentKey _withHalvesKey;

    public AnalysisPlan(OutcomePlan outcome, Subgroup subgroup, int[] arms)
    {
        Outcome = outcome;
        Subgroup = subgroup;
        Arms = arms;
        if (arms.Length == 0)
            return;
        ContentKey KeyOf(FoldPlan[][] splits) =>
            ContentKey.Of(splits.SelectMany(folds => folds).SelectMany(fold => fold.SumsKeys(subgroup)).Cast<object>());

        _sumsKey = KeyOf(outcome.Repeats);
        _withHalvesKey = ContentKey.Of(_sumsKey, KeyOf(outcome.Halves));
        if (!outcome.Outcome.Grid!.HasDensity)
            return;
        var bundle = ContentKey.Of("bundle", _sumsKey);
        var models = ModelsFor(outcome.Outcome.Grid);
        foreach (var arm in models.Length > 0 ? arms : [])
            Candidates[arm] = Array.ConvertAll(models, model => PlanCandidate(arm, model) with { Bundle = bundle });
        Effects = Contrasts.ToDictionary(
            arm => arm,
            arm =>
                Design.Study.Distances.Select(distance => PlanEffect(arm, distance) with { Bundle = bundle }).ToArray()
        );
    }

    public OutcomePlan Outcome { get; }

    public StudyDesign Design => Outcome.Design;

    public Subgroup Subgroup { get; }

    /// <summary>The arms with enough observed rows to be estimated.</summary>
    public int[] Arms { get; }

    /// <summary>The arms that can be compared with the reference.</summary>
    public IEnumerable<int> Contrasts =>
        Arms.Contains(Design.Reference) ? Arms.Where(arm => arm != Design.Reference) : [];

    /// <summary>By arm, in the order of the study's models.</summary>
    public Dictionary<int, PlannedTask[]> Candidates { get; } = [];

    /// <summary>By arm, in the order of the study's distances.</summary>
    public Dictionary<int, PlannedTask[]> Effects { get; } = [];

    public IEnumerable<PlannedTask> Tasks() => Effects.Values.Concat(Candidates.Values).SelectMany(tasks => tasks);

    /// <summary>Cached, since each of the analysis's tasks starts from them.</summary>
    public AnalysisSums ReadSums(ITaskContext context) => context.Cached(_withHalvesKey, () =>
        {
            SubgroupSums[] Read(FoldPlan[] folds) => [.. folds.Select(fold => fold.ReadSums(context, Subgroup))];
            SubgroupFit Pool(params SubgroupSums[][] splits) => SubgroupFit.Pool(Outcome.Outcome.Grid!, splits);

            var pooled = Pool(Array.ConvertAll(Outcome.Repeats, Read));
            var fit = pooled.Fit;
            var halves =
                Outcome.Halves.Length == 0 ? null : Array.ConvertAll(Outcome.Halves, folds => Pool(Read(folds)).Fit);
            var triangles = (Outcome.Repeats.Length + Outcome.Halves.Length) * (fit.Folds + 4L);
            var bounds = pooled.Bounds.Sum(part => part.Sum(sums => (long)sums.Products.Length));
            return (
                new AnalysisSums(fit, halves, pooled.Diagnostics) { Bounds = pooled.Bounds },
                (triangles * fit.Total.Products.Length + bounds) * sizeof(double)
            );
        });

    /// <summary>
    /// Whether the population holds enough of each arm's outcomes. Only trimming can leave it without, and that is not
    /// known until the rows are scored. The candidate and effect tasks then write nothing.
    /// </summary>
    public bool IsPopulated(AnalysisSums sums) =>
        sums.Fit.Moments.Totals.All(total => Arms.All(arm => total.ObservedRows(arm) >= Design.SmallestCell));

    private static ContentKey KeyOf(Distance distance) =>
        ContentKey.OfBytes(Binary.Encode(writer => writer.WriteDistance(distance)));

    // Times in whole years have a few cells. That is usual, so models that nobody asked for are not tried and failed.
    private ModelSpec[] ModelsFor(OutcomeGrid grid) =>
        grid.Timeline is not null && Design.Study.Density == DensityKind.Adaptive
            ? [.. Design.Study.Models.Where(model => DensityFamily.ParameterCount(model) <= grid.Cells)]
            : [.. Design.Study.Models];

    private string Name(int arm) =>
        $"{Outcome.Outcome.Name}, subgroup {Array.IndexOf(Design.Subgroups, Subgroup) + 1}, arm {arm + 1}";

    private PlannedTask PlanCandidate(int arm, ModelSpec model)
    {
        var risk = Design.Study.Selection.Distance;
        var key = Algorithm.Key(
            TaskKind.Candidate,
            _withHalvesKey,
            arm,
            model.Family,
            model.Basis,
            KeyOf(model.Distance),
            model.Size,
            model.Base?.Alpha,
            model.Base?.Beta,
            KeyOf(risk)
        );
        return new PlannedTask(
            key,
            TaskKind.Candidate,
            $"candidate {model.Name()}, {Name(arm)}",
            Outcome.SumsTasks,
            context =>
            {
                var sums = ReadSums(context);
                return IsPopulated(sums)
                    ? Binary.Encode(Candidate.Fit(sums.Fit, sums.Halves, arm, model, risk).Write)
                    : [];
            }
        );
    }

    private PlannedTask PlanEffect(int arm, Distance distance)
    {
        var study = Design.Study;
        var reference = Design.Reference;
        var seed = SplitSeed.OfEffects(study.Seed);
        var key = Algorithm.Key(
            TaskKind.Effect,
            _sumsKey,
            arm,
            reference,
            KeyOf(distance),
            study.Effects.Estimator,
            study.Effects.Conservative,
            study.Level,
            seed
        );
        return new PlannedTask(
            key,
            TaskKind.Effect,
            $"effect {distance.Name}, {Name(arm)}",
            Outcome.SumsTasks,
            context =>
            {
                var sums = ReadSums(context);
                if (!IsPopulated(sums))
                    return [];
                var effect = DensityEffect.Fit(sums.Fit, arm, reference, distance, study.Effects, study.Level, seed);
                return Binary.Encode(effect.Write);
            }
        );
    }
}
