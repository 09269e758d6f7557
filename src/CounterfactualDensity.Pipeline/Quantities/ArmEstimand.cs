namespace CounterfactualDensity.Pipeline.Quantities;

/// <summary>A quantity of the outcome's law under one arm, which needs no model.</summary>
internal abstract record ArmEstimand(string Name) : Estimand(Name)
{
    /// <summary>Those that the analysis has, which may be none.</summary>
    public abstract IEnumerable<EstimandTerm> Terms(ArmLaws laws);
}
