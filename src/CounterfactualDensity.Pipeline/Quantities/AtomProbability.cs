using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Quantities;

/// <summary>The probability of a point mass; the term is its value, or its level in words.</summary>
internal sealed record AtomProbability() : EventProbability("atom")
{
    public override string Label(string term) => "Probability of exactly " + term;

    public override IEnumerable<NamedEvent> Events(ArmLaws laws) =>
        laws.Grid.Atoms.Select(
            (value, atom) =>
                new NamedEvent(
                    laws.Outcome.Levels?[(int)value] ?? EstimandTerm.TextOf(value),
                    OutcomeEvent.Atom(laws.Grid, atom),
                    arm => laws.Suppression.HidesAtom(arm, atom)
                )
        );
}

internal sealed record AtomDifference() : ProbabilityDifference(new AtomProbability())
{
    public override bool IsHeadline(string term) => true;
}
