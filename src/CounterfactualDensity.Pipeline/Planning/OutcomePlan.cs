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
        FoldPlan[][] PlanFolds(SampleSplit[] splits) =>
            summed.Length == 0
                ? []
                :
                [
                    .. splits.Select(split =>
                        Enumerable
                            .Range(0, design.Study.Folds)
                            .Select(fold => new FoldPlan(design, split, fold, outcome, summed, Sensitivity))
                            .ToArray()
                    ),
                ];

        Repeats = PlanFolds(repeats);
        Halves = outcome.Grid is { HasDensity: true } ? PlanFolds(halves) : [];
        SumsTasks = [.. Folds.SelectMany(fold => fold.Sums).Select(task => task.Key)];
        Analyses = [.. design.Subgroups.Select((subgroup, index) => new AnalysisPlan(this, subgroup, arms[index]))];
    }

    public StudyDesign Design { get; }

    public PreparedOutcome Outcome { get; }

    public OutcomeSpec Spec { get; }

    /// <summary>Null unless the study asks for bounds.</summary>
    public SensitivityModel? Sensitivity { get; }

    /// <summary>With a <see cref="Sensitivity"/>, how far the measured covariates move the odds of treatment.</summary>
    public PlannedTask? Yardstick { get; }

    /// <summary>[repeat][fold].</summary>
    public FoldPlan[][] Repeats { get; }

    /// <summary>[half][fold], for nested selection.</summary>
    public FoldPlan[][] Halves { get; }

    public IReadOnlyList<ContentKey> SumsTasks { get; }

    public AnalysisPlan[] Analyses { get; }

    private IEnumerable<FoldPlan> Folds => Repeats.Concat(Halves).SelectMany(folds => folds);

    public IEnumerable<PlannedTask> Tasks() =>
        Folds
            .Select(fold => fold.Fits.Start)
            .OfType<PlannedTask>()
            .Concat(Folds.Select(fold => fold.Nuisance))
            .Concat(Folds.SelectMany(fold => fold.Sums))
            .Concat(Analyses.SelectMany(analysis => analysis.Tasks()))
            .Concat(Yardstick is null ? [] : [Yardstick]);

    // Every estimate for the treated describes them, so it needs enough of them.
    private int[] ArmsToEstimate(int[] observed)
    {
        var arms = Gather.Where(observed.Length, arm => observed[arm] >= Design.SmallestCell);
        var isDescribed = Design.Population.Kind != TargetPopulation.Treated || arms.Contains(Design.Population.Arm);
        return Outcome.Failure is null && isDescribed ? arms : [];
    }
}
