using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Quantities;

/// <summary>What one analysis knows of the outcome under each arm, and what its study asks of it.</summary>
internal sealed class ArmLaws(CrossFit fit, Study study, OutcomeSpec outcome, IEnumerable<int> arms, int reference)
{
    private readonly Dictionary<int, DistributionFunction> _distributions = arms.ToDictionary(
        arm => arm,
        arm => new DistributionFunction(fit, arm)
    );

    public CrossFit Fit => fit;

    public OutcomeGrid Grid => fit.Grid;

    public Study Study => study;

    public OutcomeSpec Outcome => outcome;

    public int Reference => reference;

    public double Level => study.Level;

    public bool IsNeverNegative { get; init; }

    public DetectionLimits Limits { get; init; } = DetectionLimits.None;

    public DistributionFunction Distribution(int arm) => _distributions[arm];
}
