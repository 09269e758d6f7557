using CounterfactualDensity.Pipeline.Planning;

namespace CounterfactualDensity.Pipeline.Quantities;

/// <summary>The probability of a stated interval; the term is like (200,350].</summary>
internal sealed record IntervalProbability() : EventProbability("probability")
{
    public override string Label(string term) => "Probability of " + term;

    public override Exposure Reveals(OutcomePlan outcome, string term) =>
        outcome
            .Spec.Intervals.Where(stated => TermOf(stated.Low, stated.High) == term)
            .Select(stated => stated.Cut(outcome.Outcome.Limits))
            .Select(Exposure (cut) => new Exposure.Interval(cut.Low, cut.High))
            .FirstOrDefault(new Exposure.Undeclared());

    public override IEnumerable<NamedEvent> Events(ArmLaws laws) =>
        from stated in laws.Outcome.Intervals
        select new NamedEvent(TermOf(stated.Low, stated.High), stated.Event(laws.Grid, laws.Limits))
        {
            IsUncertain = laws.Limits.Straddle(stated.Low) || laws.Limits.Straddle(stated.High),
        };

    private static string TermOf(double low, double high) =>
        $"({EstimandTerm.TextOf(low)},{EstimandTerm.TextOf(high)}{(double.IsFinite(high) ? ']' : ')')}";
}

internal sealed record IntervalDifference() : ProbabilityDifference(new IntervalProbability());

internal sealed record IntervalRatio() : ProbabilityRatio(new IntervalProbability());
