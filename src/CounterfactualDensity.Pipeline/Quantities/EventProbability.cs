using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Quantities;

/// <summary>A set of the outcome's values, under its term.</summary>
internal sealed record NamedEvent(string Term, OutcomeEvent Event)
{
    /// <summary>Whether a value beyond a detection limit could be in it or not.</summary>
    public bool IsUncertain { get; init; }
}

/// <summary>The probability of each of some events.</summary>
internal abstract record EventProbability(string Name) : ArmEstimand(Name)
{
    public abstract IEnumerable<NamedEvent> Events(ArmLaws laws);

    public override IEnumerable<EstimandTerm> Terms(ArmLaws laws) =>
        from named in Events(laws)
        select new EstimandTerm(named.Term, arm =>
            Probabilities.Of(laws.Fit, arm, named.Event, laws.Level).Cautioned(named.IsUncertain)
        );
}

internal abstract record ProbabilityDifference(EventProbability Probability)
    : ContrastEstimand(Probability, ContrastKind.Difference)
{
    public override IEnumerable<EstimandTerm> Terms(ArmLaws laws) =>
        from named in Probability.Events(laws)
        select new EstimandTerm(named.Term, arm =>
            Probabilities
                .Difference(laws.Fit, arm, laws.Reference, named.Event, laws.Level)
                .Cautioned(named.IsUncertain)
        );
}

internal abstract record ProbabilityRatio(EventProbability Probability)
    : ContrastEstimand(Probability, ContrastKind.Ratio)
{
    public override IEnumerable<EstimandTerm> Terms(ArmLaws laws) =>
        from named in Probability.Events(laws)
        select new EstimandTerm(named.Term, arm =>
            Ratios.OfProbabilities(laws.Fit, arm, laws.Reference, named.Event, laws.Level).Cautioned(named.IsUncertain)
        );
}
