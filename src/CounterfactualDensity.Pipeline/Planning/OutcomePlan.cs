using CounterfactualDensity.Influence;
using CounterfactualDensity.Numerics;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Planning;

/// <summary>All the work on one outcome: its folds, and an analysis for each subgroup.</summary>
internal sealed class OutcomePlan
{
    private readonly List<FoldPlan> _folds = [];

    public OutcomePlan(
        StudyDesign design,
        SampleSplit[] repeats,
        SampleSplit[] halves,
        PreparedOutcome outcome,
        OutcomeSpec spec
    )
    {
        Design = design;
        Outcome = outcome;
        Spec = spec;
        if (design.Study.SensitivityOdds.Count > 0 && outcome.Grid is { } grid)
        {
            double[][] events = [.. spec.Intervals.Select(stated => stated.Event(grid, outcome.Limits).Coefficients)];
            Sensitivity = new SensitivityModel(grid, design.Population, design.Study.SensitivityOdds, events);
            Yardstick = repeats[0].PlanYardstick();
        }

        var arms = Array.ConvertAll(outcome.Observed, ArmsToEstimate);
        Subgroup[] summed = [.. design.Subgroups.Where((_, index) => arms[index].Length > 0)];
        var batches = summed.Length == 0 ? [] : PlanSums(repeats, outcome.Grid!.HasDensity ? halves : [], summed);
        var batchOf = batches
            .SelectMany(batch => batch.Subgroups, (batch, subgroup) => KeyValuePair.Create(subgroup, batch))
            .ToDictionary();
        Analyses =
        [
            .. design.Subgroups.Select(
                (subgroup, index) => new AnalysisPlan(this, index, arms[index], batchOf.GetValueOrDefault(subgroup))
            ),
        ];
    }

    public StudyDesign Design { get; }

    public PreparedOutcome Outcome { get; }

    public OutcomeSpec Spec { get; }

    /// <summary>Null unless the study asks for bounds.</summary>
    public SensitivityModel? Sensitivity { get; }

    /// <summary>With a <see cref="Sensitivity"/>, how far the measured covariates move the odds of treatment.</summary>
    public PlannedTask? Yardstick { get; }

    /// <summary>Null if no subgroup can be estimated. The keys that follow then stand for nothing.</summary>
    public OutcomeSums? Sums { get; private set; }

    /// <summary>Stands for the rows' scores in every repeat.</summary>
    public ContentKey ScoresKey { get; private set; }

    /// <summary>And in the halves of nested selection.</summary>
    public ContentKey HalvesKey { get; private set; }

    /// <inheritdoc cref="ResultKeys.OfOutcome"/>
    public ContentKey FactsKey { get; private set; }

    /// <summary>How often each row is scored in each repeat.</summary>
    public int Passes { get; private set; }

    public AnalysisPlan[] Analyses { get; }

    /// <summary>Those that come before its analyses.</summary>
    public IEnumerable<PlannedTask> Tasks() =>
        _folds
            .Select(fold => fold.Fits.Start)
            .OfType<PlannedTask>()
            .Concat(_folds.Select(fold => fold.Nuisance))
            .Concat(Sums?.Tasks ?? [])
            .Concat(Yardstick is null ? [] : [Yardstick]);

    private static ContentKey KeyOf(IEnumerable<FoldPlan[]> splits) =>
        ContentKey.Of(splits.SelectMany(folds => folds).Select(fold => (object)fold.ScoresKey));

    private List<AnalysisBatch> PlanSums(SampleSplit[] repeats, SampleSplit[] halves, Subgroup[] subgroups)
    {
        FoldPlan[] Folds(SampleSplit split) =>
            [
                .. Enumerable
                    .Range(0, Design.Study.Folds)
                    .Select(fold => new FoldPlan(Design, split, fold, Outcome, Sensitivity)),
            ];

        FoldPlan[][] splits = [.. repeats.Concat(halves).Select(Folds)];
        _folds.AddRange(splits.SelectMany(folds => folds));
        var layout = new SumsLayout(Design, Outcome.Grid!, Sensitivity, subgroups.Length, splits.Length);
        Sums = new OutcomeSums(layout, splits, Design.Data.Shards, subgroups);
        ScoresKey = KeyOf(splits.Take(repeats.Length));
        HalvesKey = KeyOf(splits.Skip(repeats.Length));
        FactsKey = ResultKeys.OfOutcome(Design, Outcome);
        var batches = AnalysisBatch.Of(ContentKey.Of(ScoresKey, FactsKey), subgroups, layout);
        Passes = layout.IsStored ? subgroups.Chunk(layout.SubgroupsInPass).Count() : batches.Count;
        return batches;
    }

    // Every estimate for the treated describes them, so it needs enough of them.
    private int[] ArmsToEstimate(int[] observed)
    {
        var arms = Gather.Where(observed.Length, arm => observed[arm] >= Design.SmallestCell);
        var isDescribed = Design.Population.Kind != TargetPopulation.Treated || arms.Contains(Design.Population.Arm);
        return Outcome.Failure is null && isDescribed ? arms : [];
    }
}
