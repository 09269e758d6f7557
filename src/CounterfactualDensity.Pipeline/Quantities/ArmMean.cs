using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Quantities;

internal sealed record ArmMean() : ArmEstimand("mean")
{
    public override string RiskLabel => "Risk";

    public override Exposure Reveals(OutcomePlan outcome, string term) => new Exposure.Mean();

    public override IEnumerable<EstimandTerm> Terms(ArmLaws laws) =>
        [new("", arm => Means.Of(laws.Fit, arm, laws.Level).Cautioned(laws.Limits.Any))];
}

internal sealed record MeanDifference() : ContrastEstimand(new ArmMean(), ContrastKind.Difference)
{
    public override string RiskLabel => "Risk difference";

    public override bool IsHeadline(string term) => true;

    public override IEnumerable<EstimandTerm> Terms(ArmLaws laws) =>
        [new("", arm => Means.Difference(laws.Fit, arm, laws.Reference, laws.Level).Cautioned(laws.Limits.Any))];
}

internal sealed record MeanRatio() : ContrastEstimand(new ArmMean(), ContrastKind.Ratio)
{
    public override string RiskLabel => "Risk ratio";

    public override bool IsHeadline(string term) => true;

    public override IEnumerable<EstimandTerm> Terms(ArmLaws laws) =>
        laws.IsNeverNegative
            ? [new("", arm => Ratios.OfMeans(laws.Fit, arm, laws.Reference, laws.Level).Cautioned(laws.Limits.Any))]
            : [];
}

internal sealed record OddsRatio() : ContrastEstimand(new ArmMean(), ContrastKind.OddsRatio, "odds_ratio")
{
    public override string RiskLabel => "Odds ratio";

    public override string Label(string term) => RiskLabel;

    public override bool IsHeadline(string term) => true;

    public override IEnumerable<EstimandTerm> Terms(ArmLaws laws) =>
        Means.IsYesOrNo(laws.Grid) ? [new("", arm => Ratios.OfOdds(laws.Fit, arm, laws.Reference, laws.Level))] : [];
}
