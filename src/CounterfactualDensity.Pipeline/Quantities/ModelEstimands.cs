using CounterfactualDensity.Pipeline.Planning;

namespace CounterfactualDensity.Pipeline.Quantities;

/// <summary>A coefficient of an arm's chosen model.</summary>
internal sealed record ModelCoefficient() : Estimand("coefficient")
{
    public override Exposure Reveals(OutcomePlan outcome, string term) => new Exposure.Shape();

    public override bool IsOnUnitScale(string term) => true;
}

internal sealed record CandidateScore(string Name) : Estimand(Name, EstimandRole.CandidateScore)
{
    public override Exposure Reveals(OutcomePlan outcome, string term) => new Exposure.Shape();
}

/// <summary>
/// The effective number of parameters of an arm's adaptive density. Its row carries that curve's status.
/// </summary>
internal sealed record DensityFreedom() : Estimand("density_df", EstimandRole.CurveStatus)
{
    public override Exposure Reveals(OutcomePlan outcome, string term) => new Exposure.Shape();

    public override string Label(string term) => "Density";
}
