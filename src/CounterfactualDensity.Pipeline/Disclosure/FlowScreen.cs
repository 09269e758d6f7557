using CounterfactualDensity.Data.Tables;
using CounterfactualDensity.Pipeline.Aggregation;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.Disclosure;

/// <summary>
/// Makes the flow of rows. The rows analysed are exact, so the rows of a step that is too small to be counted are left
/// out of the totals above it, and what is shown still adds up.
/// </summary>
internal sealed class FlowScreen(StudyDesign design)
{
    private const int MostLevelsListed = 10;

    private PreparedData Data => design.Data;

    private LeftOutRows LeftOut => Data.LeftOut;

    private bool HasFrequencies => design.Study.WeightKind == WeightKind.Frequency;

    /// <summary>The file's rows, as run.json gives them too.</summary>
    public FlowStep Read()
    {
        // People less rows says nothing of who was left out, unless nearly every count is 1.
        var counted = Data.Record.Rows - LeftOut.FailedTests.Sum() - LeftOut.WithoutCount;
        var arePeopleRows = Data.Rows + LeftOut.WithoutTreatment - counted < design.Study.MinimumCell;
        int[] steps =
        [
            .. LeftOut.FailedTests,
            LeftOut.WithoutCount,
            LeftOut.WithoutWeight,
            arePeopleRows ? LeftOut.WithoutTreatment : 0,
        ];
        return Total(FlowStage.Read, Data.Record.Rows, steps);
    }

    /// <param name="wholes">By outcome: the analysis of all rows.</param>
    public FlowStep[] Steps(AnalysisDraft[] wholes)
    {
        var isTrimmed = design.Population.Kind == TargetPopulation.Trimmed;
        var hiddenArms = Hidden(Data.ArmRows);
        List<FlowStep> steps =
        [
            Read(),
            .. BeforeAnalysis(),
            ByArm(FlowStage.Analysed, Data.ArmRows, hiddenArms) with
            {
                Rows = Data.Rows,
            },
        ];

        // The outcomes share one treatment model, and so their trimming.
        if (isTrimmed && Array.Find(wholes, whole => whole.Counts.Length > 0) is { } fitted)
        {
            var trimmed = Trimmed(fitted);
            var kept = Less(Data.ArmRows, trimmed.Select(rows => (double)rows));
            var hidden = hiddenArms.Union(Hidden(trimmed)).Union(Hidden(kept));
            var total = IsSmall(kept.Sum()) ? null : Shown(trimmed.Sum());
            steps.Add(ByArm(FlowStage.Trimmed, trimmed, hidden) with { Rows = total });
        }

        steps.AddRange(wholes.Select(whole => Observed(whole, hiddenArms)));
        return [.. steps];
    }

    /// <summary>
    /// Whether the arms' sizes, less the rows that the analysis of all rows keeps, would count a few.
    /// </summary>
    public bool TrimsFewOfAnArm(AnalysisDraft whole) => Trimmed(whole).Any(rows => IsSmall(rows));

    private static int[] Less(int[] rows, IEnumerable<double> parts) =>
        [.. rows.Zip(parts, (whole, part) => whole - (int)Math.Round(part))];

    private static FlowStep ByArm(FlowStage stage, int[] rows, IEnumerable<int> hidden) =>
        new(stage, hidden.Any() ? null : rows.Sum())
        {
            ArmRows = [.. rows.Select((own, arm) => hidden.Contains(arm) ? (long?)null : own)],
        };

    private static string Wording(RowTest test) =>
        test switch
        {
            { Levels: { Count: > MostLevelsListed } levels } => FormattableString.Invariant(
                $"one of {levels.Count} listed values"
            ),
            { Levels: { } levels } => string.Join(" or ", levels),
            { Min: { } min, Max: { } max } => $"from {min} to {max}",
            { Min: { } min } => min.IsDate ? $"on or after {min}" : $"at least {min}",
            _ => test.Max!.IsDate ? $"on or before {test.Max}" : $"at most {test.Max}",
        };

    private int[] Trimmed(AnalysisDraft whole) => Less(Data.ArmRows, whole.Counts.Select(arm => arm.Assigned));

    private IEnumerable<FlowStep> BeforeAnalysis()
    {
        foreach (var (test, rows) in design.Study.Where.Zip(LeftOut.FailedTests))
            yield return new FlowStep(FlowStage.Where, Shown(rows)) { Column = test.Column, Test = Wording(test) };
        if (design.Study.Weights is { } weights)
        {
            var withoutWeight = Shown(LeftOut.WithoutCount + LeftOut.WithoutWeight);
            yield return new FlowStep(FlowStage.ZeroWeight, withoutWeight) { Column = weights };
            var people = Total(FlowStage.People, Data.Rows + LeftOut.WithoutTreatment, [LeftOut.WithoutTreatment]);
            if (HasFrequencies)
                yield return people with
                {
                    Column = weights,
                };
        }

        yield return new FlowStep(FlowStage.NoTreatment, Shown(LeftOut.WithoutTreatment)) { Column = Data.Treatment };
    }

    private FlowStep Observed(AnalysisDraft whole, int[] hiddenArms)
    {
        var outcome = whole.Plan.Outcome.Outcome;
        var observed = outcome.Observed[0];
        bool CountsFew(int arm)
        {
            var missing = Data.ArmRows[arm] - observed[arm];
            if (IsSmall(observed[arm]) || IsSmall(missing))
                return true;
            if (design.Population.Kind != TargetPopulation.Trimmed || whole.Counts.Length == 0 || missing == 0)
                return false;

            // The diagnostics count the rows that trimming keeps, and the difference is among those that it does not.
            var kept = whole.Counts[arm];
            return IsSmall(observed[arm] - kept.Observed) || IsSmall(missing - (kept.Assigned - kept.Observed));
        }

        var hidden = hiddenArms.Union(Enumerable.Range(0, observed.Length).Where(CountsFew));
        return ByArm(FlowStage.Observed, observed, [.. hidden]) with { Column = outcome.Name };
    }

    private FlowStep Total(FlowStage stage, long rows, int[] leftOut)
    {
        var hidden = leftOut.Where(own => IsSmall(own)).Sum();
        return new FlowStep(stage, rows - hidden) { HasMoreRows = hidden > 0 };
    }

    private int[] Hidden(int[] parts) =>
        Complement.Hidden([.. parts.Select(rows => (double)rows)], 0, design.Study.MinimumCell);

    private long? Shown(int rows) => IsSmall(rows) ? null : rows;

    private bool IsSmall(double rows) => SmallCells.IsSmall(rows, design.Study.MinimumCell);
}
