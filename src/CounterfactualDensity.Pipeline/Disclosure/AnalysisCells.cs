using CounterfactualDensity.Pipeline.Aggregation;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Disclosure;

/// <summary>The small cells of one analysis, and what else must go to cover them.</summary>
internal sealed class AnalysisCells
{
    public AnalysisCells(AnalysisDraft draft)
    {
        Draft = draft;
        NamedAtoms = StudyScreen.NamedAtoms(Design, Array.IndexOf(Design.Data.Outcomes, draft.Plan.Outcome.Outcome));
        RareCovariates =
        [
            .. Design
                .Data.Covariates.Where(covariate => SmallCells.IsSmall(covariate.UnusualRows, Minimum))
                .Select(covariate => covariate.Name),
        ];
        Pools = ValuePool.Of([.. draft.Arms.Select(arm => draft.Counts[arm])], NamedAtoms, Minimum);
        Exposure.Interval[] intervals =
        [
            .. draft.Result.Estimates.Select(ExposureOf).OfType<Exposure.Interval>().Distinct(),
        ];
        Arms = draft.Arms.ToDictionary(arm => arm, arm => new ArmCells(draft.Counts[arm], Pools, intervals, Minimum));

        // The size, less the other arms', would be that of the arm that is too small to estimate.
        HidesSize = draft.Arms.Length < Design.Data.Arms.Length;

        // With the rows that trimming keeps, it would count the few that it leaves out.
        HidesSize |= SmallCells.IsSmall(draft.Plan.Subgroup.Rows - Scored, Minimum);
    }

    public AnalysisDraft Draft { get; }

    public StudyDesign Design => Draft.Plan.Design;

    public int Minimum => Design.Study.MinimumCell;

    /// <summary>The rows in the sums: the subgroup's, less any that were trimmed.</summary>
    public double Scored => Draft.Counts.Sum(arm => arm.Assigned);

    /// <inheritdoc cref="StudyScreen.NamedAtoms"/>
    public bool[] NamedAtoms { get; }

    /// <summary>Those that mark a few rows, as a rare diagnosis does. Their balance counts those rows.</summary>
    public HashSet<string> RareCovariates { get; }

    public IReadOnlyList<ValuePool> Pools { get; }

    /// <summary>Those that were estimated.</summary>
    public IReadOnlyDictionary<int, ArmCells> Arms { get; }

    /// <summary>The arms that are withheld whole, to cover another subgroup.</summary>
    public HashSet<int> CoveringArms { get; } = [];

    /// <summary>The shares of blanks that are withheld to cover another subgroup's.</summary>
    public HashSet<DiagnosticRow> CoveringChecks { get; } = [];

    public bool HidesSize { get; set; }

    public IEnumerable<int> ShownArms => Draft.Arms.Except(CoveringArms);

    /// <summary>
    /// Whether an arm's estimates are plain shares and means of its rows, so that arithmetic on them gives exact
    /// counts. A subgroup's column adjusts nothing within that subgroup, and the treated stand for themselves.
    /// </summary>
    public bool IsUnadjusted(int arm) =>
        Design.Data.Weight is null
        && (
            Design.Population.IsArm(arm)
            || Design.Data.Covariates.All(covariate => Design.Data.Partitions.Any(by => by.Column == covariate.Name))
        );

    public int ArmOf(string label) => Array.IndexOf(Design.Data.Arms, label);

    /// <summary>Null if nothing of the arm is shown.</summary>
    public ArmCells? Shown(string label) =>
        ArmOf(label) is var arm && CoveringArms.Contains(arm) ? null : Arms.GetValueOrDefault(arm);

    /// <summary>A row of an analysis that was never fitted has no grid to speak of.</summary>
    public Exposure ExposureOf(EstimateRow row) =>
        Draft.Arms.Length == 0 ? new Exposure.Undeclared() : row.Estimand.Reveals(Draft.Plan.Outcome, row.Term);

    /// <summary>Whether a value is a point mass that too few rows have to be named.</summary>
    public bool IsUnnamed(double value) =>
        Array.IndexOf(Draft.Plan.Outcome.Outcome.Grid!.Atoms, value) is >= 0 and var atom && !NamedAtoms[atom];
}
