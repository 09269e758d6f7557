using CounterfactualDensity.Summaries;

namespace CounterfactualDensity.Pipeline.Quantities;

/// <summary>The term is the probability.</summary>
internal sealed record ArmQuantile() : ArmEstimand("quantile")
{
    public const string Median = "0.5";

    public static IEnumerable<double> Wanted(ArmLaws laws) => laws.Grid.HasDensity ? laws.Study.Quantiles : [];

    public override string Label(string term) => term == Median ? "Median" : "Quantile " + term;

    public override IEnumerable<EstimandTerm> Terms(ArmLaws laws) =>
        from probability in Wanted(laws)
        select new EstimandTerm(EstimandTerm.TextOf(probability), arm =>
            Quantiles.Of(laws.Distribution(arm), probability, laws.Level)
        );
}

internal sealed record QuantileDifference() : ContrastEstimand(new ArmQuantile(), ContrastKind.Difference)
{
    public override bool IsHeadline(string term) => term == ArmQuantile.Median;

    public override IEnumerable<EstimandTerm> Terms(ArmLaws laws) =>
        from probability in ArmQuantile.Wanted(laws)
        select new EstimandTerm(EstimandTerm.TextOf(probability), arm =>
            Quantiles.Difference(laws.Distribution(arm), laws.Distribution(laws.Reference), probability, laws.Level)
        );
}
