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
        var arms = outcome
            .Observed.Select(observed =>
                Enumerable
                    .Range(0, observed.Length)
                    .Where(arm => outcome.Failure is null && observed[arm] >= design.SmallestCell)
                    .ToArray()
            )
            .ToArray();
        Subgroup[] summed = [.. design.Subgroups.Where((_, index) => arms[index].Length > 0)];
        FoldPlan[][] PlanFolds(SampleSplit[] splits) =>
            summed.Length == 0
                ? []
                :
                [
                    .. splits.Select(split =>
                        Enumerable
                            .Range(0, design.Study.Folds)
                            .Select(fold => new FoldPlan(design, split, fold, outcome, summed))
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

    /// <summary>[repeat][fold].</summary>
    public FoldPlan[][] Repeats { get; }

    /// <summary>[half][fold], for nested selection.</summary>
    public FoldPlan[][] Halves { get; }

    public IReadOnlyList<ContentKey> SumsTasks { get; }

    public AnalysisPlan[] Analyses { get; }

    private IEnumerable<FoldPlan> Folds => Repeats.Concat(Halves).SelectMany(folds => folds);

    public IEnumerable<PlannedTask> Tasks() =>
        Folds
            .Select(fold => fold.Nuisance)
            .Concat(Folds.SelectMany(fold => fold.Sums))
            .Concat(Analyses.SelectMany(analysis => analysis.Tasks()));
}
