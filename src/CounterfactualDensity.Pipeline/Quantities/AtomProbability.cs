using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Quantities;

/// <summary>The probability of a point mass; the term is its value, or its level in words.</summary>
internal sealed record AtomProbability() : EventProbability("atom")
{
    public override string Label(string term) => "Probability of exactly " + term;

    public override Exposure Reveals(OutcomePlan outcome, string term) =>
        Array.FindIndex(outcome.Outcome.Grid!.Atoms, value => TermOf(outcome.Spec, value) == term) is >= 0 and var atom
            ? new Exposure.Slot(outcome.Outcome.Grid.Cells + atom)
            : new Exposure.Undeclared();

    public override IEnumerable<NamedEvent> Events(ArmLaws laws) =>
        laws.Grid.Atoms.Select(
            (value, atom) => new NamedEvent(TermOf(laws.Outcome, value), OutcomeEvent.Atom(laws.Grid, atom))
        );

    private static string TermOf(OutcomeSpec outcome, double value) =>
        outcome.Levels?[(int)value] ?? EstimandTerm.TextOf(value);
}

internal sealed record AtomDifference() : ProbabilityDifference(new AtomProbability())
{
    public override bool IsHeadline(string term) => true;
}
