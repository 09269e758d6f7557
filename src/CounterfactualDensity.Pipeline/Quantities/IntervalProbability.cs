using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Quantities;

/// <summary>The probability of a stated interval; the term is like (200,350].</summary>
internal sealed record IntervalProbability() : EventProbability("probability")
{
    public override string Label(string term) => "Probability of " + term;

    public override IEnumerable<NamedEvent> Events(ArmLaws laws)
    {
        foreach (var (low, high) in laws.Outcome.Intervals)
        {
            var bracket = double.IsFinite(high) ? ']' : ')';
            yield return new NamedEvent(
                $"({EstimandTerm.TextOf(low)},{EstimandTerm.TextOf(high)}{bracket}",
                OutcomeEvent.Between(laws.Grid, Cut(low), Cut(high)),
                arm => laws.Suppression.HidesInterval(arm, Cut(low), Cut(high))
            )
            {
                IsUncertain = laws.Limits.Straddle(low) || laws.Limits.Straddle(high),
            };
        }

        // The point mass at an upper detection limit lies above it.
        double Cut(double end) => laws.Limits.Upper.Contains(end) ? Math.BitDecrement(end) : end;
    }
}

internal sealed record IntervalDifference() : ProbabilityDifference(new IntervalProbability());
