using CounterfactualDensity.Inference;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Quantities;

/// <summary>The term is the probability.</summary>
internal sealed record ArmQuantile() : ArmEstimand("quantile")
{
    public const string Median = "0.5";

    public static IEnumerable<double> Wanted(ArmLaws laws) => laws.Grid.HasDensity ? laws.Study.Quantiles : [];

    public static bool ReachesLimit(ArmLaws laws, int arm, double probability) =>
        laws.Limits.Any && laws.Limits.Reach(Of(laws, arm, probability).Estimate);

    public override string Label(string term) => term == Median ? "Median" : "Quantile " + term;

    public override Exposure Reveals(OutcomePlan outcome, string term) => new Exposure.QuantileValue(term);

    public override IEnumerable<EstimandTerm> Terms(ArmLaws laws) =>
        from probability in Wanted(laws)
        select new EstimandTerm(EstimandTerm.TextOf(probability), arm =>
            Of(laws, arm, probability).Cautioned(ReachesLimit(laws, arm, probability))
        )
        {
            Applies = arm => laws.Distribution(arm).Reaches(probability),
        };

    private static Summary Of(ArmLaws laws, int arm, double probability) =>
        Quantiles.Of(laws.Distribution(arm), probability, laws.Level);
}

internal sealed record QuantileDifference() : ContrastEstimand(new ArmQuantile(), ContrastKind.Difference)
{
    public override bool IsHeadline(string term) => term == ArmQuantile.Median;

    public override IEnumerable<EstimandTerm> Terms(ArmLaws laws) =>
        from probability in ArmQuantile.Wanted(laws)
        select new EstimandTerm(EstimandTerm.TextOf(probability), arm =>
            Quantiles
                .Difference(laws.Distribution(arm), laws.Distribution(laws.Reference), probability, laws.Level)
                .Cautioned(
                    ArmQuantile.ReachesLimit(laws, arm, probability)
                        || ArmQuantile.ReachesLimit(laws, laws.Reference, probability)
                )
        )
        {
            Applies = arm =>
                laws.Distribution(arm).Reaches(probability) && laws.Distribution(laws.Reference).Reaches(probability),
        };
}
