using CounterfactualDensity.Distances;
using CounterfactualDensity.Pipeline.Planning;

namespace CounterfactualDensity.Pipeline.Quantities;

/// <summary>The distance between an arm's density and the reference's; the term names it.</summary>
internal sealed record DistanceEstimand() : Estimand("distance")
{
    public override double? NullValue => 0;

    public override string Label(string term) => KnownDistances.Find(term)?.Label ?? term;

    public override Exposure Reveals(OutcomePlan outcome, string term) => new Exposure.Shape();

    public override bool IsHeadline(string term) => true;

    public override bool IsOnUnitScale(string term) => KnownDistances.Find(term) is { DependsOnScale: true };
}
