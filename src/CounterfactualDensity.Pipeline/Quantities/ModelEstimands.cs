namespace CounterfactualDensity.Pipeline.Quantities;

/// <summary>A coefficient of an arm's chosen model.</summary>
internal sealed record ModelCoefficient() : Estimand("coefficient")
{
    public override bool IsOnUnitScale(string term) => true;
}

internal sealed record CandidateScore(string Name) : Estimand(Name, EstimandRole.CandidateScore);
