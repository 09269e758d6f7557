using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Quantities;

internal sealed record ArmMean() : ArmEstimand("mean")
{
    public override string? LabelFor(OutcomeKind kind) =>
        kind switch
        {
            OutcomeKind.Risk => "Risk",
            OutcomeKind.Time => "Restricted mean",
            _ => null,
        };

    public override Exposure Reveals(OutcomePlan outcome, string term) => new Exposure.Mean();

    public override IEnumerable<EstimandTerm> Terms(ArmLaws laws) =>
        [new("", arm => Means.Of(laws.Fit, arm, laws.Level).Cautioned(laws.Limits.Any))];
}

internal sealed record MeanDifference() : ContrastEstimand(new ArmMean(), ContrastKind.Difference)
{
    public override string? LabelFor(OutcomeKind kind) =>
        kind switch
        {
            OutcomeKind.Risk => "Risk difference",
            OutcomeKind.Time => "Restricted mean, difference",
            _ => null,
        };

    public override bool IsHeadline(string term) => true;

    public override IEnumerable<EstimandTerm> Terms(ArmLaws laws) =>
        [new("", arm => Means.Difference(laws.Fit, arm, laws.Reference, laws.Level).Cautioned(laws.Limits.Any))];
}

internal sealed record MeanRatio() : ContrastEstimand(new ArmMean(), ContrastKind.Ratio)
{
    public override string? LabelFor(OutcomeKind kind) =>
        kind switch
        {
            OutcomeKind.Risk => "Risk ratio",
            OutcomeKind.Time => "Restricted mean, ratio",
            _ => null,
        };

    public override bool IsHeadline(string term) => true;

    public override IEnumerable<EstimandTerm> Terms(ArmLaws laws) =>
        laws.IsNeverNegative
            ? [new("", arm => Ratios.OfMeans(laws.Fit, arm, laws.Reference, laws.Level).Cautioned(laws.Limits.Any))]
            : [];
}

internal sealed record OddsRatio() : ContrastEstimand(new ArmMean(), ContrastKind.OddsRatio, "odds_ratio")
{
    public override string Label(string term) => "Odds ratio";

    public override bool IsHeadline(string term) => true;

    public override IEnumerable<EstimandTerm> Terms(ArmLaws laws) =>
        Means.IsYesOrNo(laws.Grid) ? [new("", arm => Ratios.OfOdds(laws.Fit, arm, laws.Reference, laws.Level))] : [];
}
