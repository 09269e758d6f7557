using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Quantities;

/// <summary>The chance of having had the event by a time, which is the term.</summary>
internal sealed record RiskByTime() : EventProbability("event_probability")
{
    public override string Label(string term) => "Risk by " + term;

    public override Exposure Reveals(OutcomePlan outcome, string term) =>
        outcome
            .Spec.RiskTimes()
            .Where(time => EstimandTerm.TextOf(time) == term)
            .Select(
                Exposure (time) =>
                    new Exposure.Interval(double.NegativeInfinity, RiskCurve.Cut(outcome.Outcome.Grid!, time))
            )
            .FirstOrDefault(new Exposure.Undeclared());

    public override IEnumerable<NamedEvent> Events(ArmLaws laws) =>
        laws
            .Outcome.RiskTimes()
            .Select(time => new NamedEvent(EstimandTerm.TextOf(time), RiskCurve.By(laws.Grid, time)));
}

internal sealed record RiskDifferenceByTime() : ProbabilityDifference(new RiskByTime())
{
    public override bool IsHeadline(string term) => true;
}

internal sealed record RiskRatioByTime() : ProbabilityRatio(new RiskByTime())
{
    public override bool IsHeadline(string term) => true;
}
