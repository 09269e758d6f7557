using CounterfactualDensity.Pipeline.Planning;

namespace CounterfactualDensity.Pipeline.Quantities;

internal sealed record EqualDistributions() : Estimand("equality_test", EstimandRole.Test)
{
    public override string Label(string term) => "Test of equal distributions";

    public override Exposure Reveals(OutcomePlan outcome, string term) => new Exposure.Distribution();

    public override bool IsHeadline(string term) => true;
}

internal sealed record EqualMeanDifferences() : Estimand("heterogeneity_test", EstimandRole.SubgroupTest)
{
    public override string Label(string term) => "Test that the mean difference is the same across " + term;

    public override Exposure Reveals(OutcomePlan outcome, string term) => new Exposure.Subgroups(term);
}

internal sealed record EqualDensityDifferences() : Estimand("density_heterogeneity_test", EstimandRole.SubgroupTest)
{
    public override string Label(string term) => "Test that the difference in distribution is the same across " + term;

    public override Exposure Reveals(OutcomePlan outcome, string term) => new Exposure.Subgroups(term);
}
