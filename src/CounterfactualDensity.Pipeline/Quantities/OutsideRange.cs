using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Quantities;

/// <summary>The probability of a value outside the density's range, where the arm has one.</summary>
internal sealed record OutsideRange() : ArmEstimand("outside_range")
{
    public override string Label(string term) => $"Probability {term} the density's range";

    public override Exposure Reveals(OutcomePlan outcome, string term) =>
        new Exposure.Slot(outcome.Outcome.Grid!.Slots - (term == "below" ? 2 : 1));

    public override IEnumerable<EstimandTerm> Terms(ArmLaws laws) =>
        [
            Side(laws, "below", laws.Grid.Slots - 2, OutcomeEvent.Below(laws.Grid)),
            Side(laws, "above", laws.Grid.Slots - 1, OutcomeEvent.Above(laws.Grid)),
        ];

    private static EstimandTerm Side(ArmLaws laws, string side, int slot, OutcomeEvent outside) =>
        new(side, arm => Probabilities.Of(laws.Fit, arm, outside, laws.Level))
        {
            Applies = arm => laws.Fit.Total.Counts[arm * laws.Grid.Slots + slot] > 0,
        };
}
