using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Quantities;

/// <summary>The probability of a stated interval; the term is like (200,350].</summary>
internal sealed record IntervalProbability() : EventProbability("probability")
{
    public override string Label(string term) => "Probability of " + term;

    public override Exposure Reveals(OutcomePlan outcome, string term) =>
        outcome
            .Spec.Intervals.Where(stated => TermOf(stated.Low, stated.High) == term)
            .Select(stated => (Exposure)Cut(outcome.Outcome.Limits, stated.Low, stated.High))
            .FirstOrDefault(new Exposure.Undeclared());

    public override IEnumerable<NamedEvent> Events(ArmLaws laws)
    {
        foreach (var (low, high) in laws.Outcome.Intervals)
        {
            var cut = Cut(laws.Limits, low, high);
            yield return new NamedEvent(TermOf(low, high), OutcomeEvent.Between(laws.Grid, cut.Low, cut.High))
            {
                IsUncertain = laws.Limits.Straddle(low) || laws.Limits.Straddle(high),
            };
        }
    }

    private static string TermOf(double low, double high) =>
        $"({EstimandTerm.TextOf(low)},{EstimandTerm.TextOf(high)}{(double.IsFinite(high) ? ']' : ')')}";

    private static Exposure.Interval Cut(DetectionLimits limits, double low, double high)
    {
        return new Exposure.Interval(At(low), At(high));

        // The point mass at an upper detection limit lies above it.
        double At(double end) => limits.Upper.Contains(end) ? Math.BitDecrement(end) : end;
    }
}

internal sealed record IntervalDifference() : ProbabilityDifference(new IntervalProbability());
