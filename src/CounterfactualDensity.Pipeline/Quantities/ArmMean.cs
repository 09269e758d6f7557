using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Quantities;

internal sealed record ArmMean() : ArmEstimand("mean")
{
    public override Exposure Reveals(OutcomePlan outcome, string term) => new Exposure.Mean();

    public override IEnumerable<EstimandTerm> Terms(ArmLaws laws) =>
        [new("", arm => Means.Of(laws.Fit, arm, laws.Level).Cautioned(laws.Limits.Any))];
}

internal sealed record MeanDifference() : ContrastEstimand(new ArmMean(), ContrastKind.Difference)
{
    public override bool IsHeadline(string term) => true;

    public override IEnumerable<EstimandTerm> Terms(ArmLaws laws) =>
        [new("", arm => Means.Difference(laws.Fit, arm, laws.Reference, laws.Level).Cautioned(laws.Limits.Any))];
}
