namespace CounterfactualDensity.Pipeline.Results;

/// <summary>The values of the <c>estimand</c> column.</summary>
internal static class Estimands
{
    public const string Mean = "mean";
    public const string MeanDifference = "mean_difference";
    public const string EqualityTest = "equality_test";
    public const string Quantile = "quantile";
    public const string QuantileDifference = "quantile_difference";
    public const string Atom = "atom";
    public const string AtomDifference = "atom_difference";
    public const string Distance = "distance";
    public const string Coefficient = "coefficient";
    public const string Risk = "risk";
    public const string Weight = "weight";

    /// <summary>The probability of a stated interval; the term is like (200,350].</summary>
    public const string Probability = "probability";
    public const string ProbabilityDifference = "probability_difference";

    /// <summary>The probability of a value outside the density's range; the term is below or above.</summary>
    public const string OutsideRange = "outside_range";

    /// <summary>A candidate's estimated distance to the true density; the term is the distance.</summary>
    public const string ModelDistance = "model_distance";

    /// <summary>Whether the mean difference varies between the subgroups of a column, which is the term. It is a row of "all".</summary>
    public const string HeterogeneityTest = "heterogeneity_test";

    /// <summary>As <see cref="HeterogeneityTest"/>, for the whole difference between the distributions.</summary>
    public const string DensityHeterogeneityTest = "density_heterogeneity_test";
}
